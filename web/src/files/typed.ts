// The statements typed at the prompt, as far as a session needs them to be made again.

export type Effect = "none" | "defines" | "undefines" | "evaluates" | "imports" | "loads" | "resets";

export interface Typed {
  text: string;
  syntax: string;
  effect: Effect;
  /** Those that it defines or undefines. */
  names: string[];
}

/** How often a statement may speak of a name. Outside the let notation, a name need not be a word of its own. */
function mentions({ text, syntax }: Typed, name: string): number {
  const bare = name.replaceAll("`", "");
  const isWord = syntax === "let" && /^\w+$/.test(bare);
  return text.split(isWord ? new RegExp(`(?<![a-zA-Z_])${bare}\\b`) : bare).length - 1;
}

/** Leaves out each definition that is replaced before anything uses it. An expression defines `it`. */
function withoutUnused(statements: Typed[]): Typed[] {
  const replaced = new Set<string>();
  const isUsed = (one: Typed): boolean => {
    const names = one.effect === "evaluates" ? ["it"] : one.names;
    if (one.effect !== "undefines" && names.length > 0 && names.every((name) => replaced.has(name))) return false;
    for (const name of names) replaced.add(name);
    for (const name of replaced) {
      const opensAnother = one.effect === "imports" || one.effect === "loads";
      const mayUse = opensAnother ? name !== "it" : mentions(one, name) > (one.names.includes(name) ? 1 : 0);
      if (mayUse) replaced.delete(name);
    }
    return true;
  };
  const used = statements.toReversed().filter(isUsed).reverse();
  // With its definition gone, an `:undef` would fail, or take the name from the editor's file.
  const mayDefine = (one: Typed, name: string): boolean =>
    one.effect === "defines" ? one.names.includes(name) : one.effect === "imports" || one.effect === "loads";
  return used.filter(
    ({ effect, names: [name = ""] }, at) =>
      effect !== "undefines" || used.slice(0, at).some((one) => mayDefine(one, name)),
  );
}

/** `hidden` are the names of the editor's file that typed definitions hide. */
export function recorded(statements: Typed[], next: Typed, hidden: string[]): Typed[] {
  const [name = ""] = next.names;
  if (next.effect === "none") return statements;
  if (next.effect === "resets") return [];
  if (next.effect === "undefines" && hidden.includes(name)) {
    return statements.filter((one) => !(one.effect === "defines" && one.names.includes(name)));
  }
  const last = statements.at(-1);
  const isRepeated = next.effect === "loads" && last?.effect === "loads" && last.text === next.text;
  return isRepeated ? statements : withoutUnused([...statements, next]);
}

/** Without the expressions that only stand for `it`. */
export function lasting(statements: Typed[]): Typed[] {
  return statements.slice(0, statements.findLastIndex(({ effect }) => effect !== "evaluates") + 1);
}
