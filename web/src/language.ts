// The library's colours and completion, as CodeMirror extensions for the editor and the prompt.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completionStatus,
  startCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type EditorState, type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, highlightSpecialChars, keymap } from "@codemirror/view";
import type { Vocabulary } from "./engine/protocol";
import { complete, highlight } from "./library";

export interface Language {
  syntax: string;
  vocabulary: Vocabulary;
  paths: string[];
}

const change = StateEffect.define<Partial<Language>>();

const language = StateField.define<Language>({
  create: () => ({ syntax: "let", vocabulary: {}, paths: [] }),
  update: (now, { effects }) => Object.assign({}, now, ...effects.filter((e) => e.is(change)).map((e) => e.value)),
});

export function setLanguage(view: EditorView, changed: Partial<Language>): void {
  view.dispatch({ effects: change.of(changed) });
}

export function syntaxOf(state: EditorState): string {
  return state.field(language).syntax;
}

function colours(state: EditorState): DecorationSet {
  const marks = new RangeSetBuilder<Decoration>();
  let at = 0;
  for (const { role, text } of highlight(`${state.doc}`, state.field(language).syntax, state.selection.main.head)) {
    const style = role === "terminator" ? "terminator" : `as-${role}`;
    if (role !== "plain") marks.add(at, at + text.length, Decoration.mark({ class: style }));
    at += text.length;
  }
  return marks.finish();
}

function completions(state: EditorState): { from: number; words: string[] } {
  const { vocabulary, paths } = state.field(language);
  const cursor = state.selection.main.head;
  const start = state.doc.lineAt(cursor).from;
  const { from, words } = complete(state.sliceDoc(start, cursor), vocabulary, paths);
  return { from: start + from, words };
}

function source({ state }: CompletionContext): CompletionResult {
  const { from, words } = completions(state);
  return { from, options: words.map((label) => ({ label })), filter: false };
}

/** Where there is nothing to complete, Tab moves the focus as it does everywhere else. */
function completeWord(view: EditorView): boolean {
  if (completionStatus(view.state) === "active") return acceptCompletion(view);
  const { from, words } = completions(view.state);
  const to = view.state.selection.main.head;
  const [word] = words;
  if (from === to || word === undefined) return false;
  if (words.length > 1) return startCompletion(view);
  if (word === view.state.sliceDoc(from, to)) return false;
  view.dispatch({ changes: { from, to, insert: word }, selection: { anchor: from + word.length } });
  return true;
}

export function lambdaText(label: string): Extension {
  return [
    language,
    EditorView.decorations.compute(["doc", "selection", language], colours),
    EditorView.contentAttributes.of({ "aria-label": label }),
    EditorView.lineWrapping,
    highlightSpecialChars(),
    history(),
    autocompletion({ override: [source], activateOnTyping: false, icons: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: completeWord }, ...defaultKeymap, ...historyKeymap]),
  ];
}

export function replaceText(view: EditorView, insert: string, cursor: "start" | "end"): void {
  const changes = view.state.changes({ from: 0, to: view.state.doc.length, insert });
  view.dispatch({ changes, selection: { anchor: cursor === "end" ? changes.newLength : 0 }, scrollIntoView: true });
}

export function typeInto(view: EditorView, text: string): void {
  if (view.state.readOnly) return;
  view.dispatch(view.state.replaceSelection(text), { userEvent: "input.type", scrollIntoView: true });
  view.focus();
}
