//! `--mark`: what earns a point, and all the ways that must not.

use std::rc::Rc;

use lambada::frontend::{Exercise, Marks, Settings, System};

use crate::process::{Folder, run};

const GIVEN: &str = r"let YES = \a b -> a
let NO = \a b -> b
let FLIP = \p a b -> p b a
let BOTH = undefined
let NEITHER = \p q -> BOTH (FLIP p) (FLIP q)

-- points: 3
eval pick : YES x y
  =d> x

eval both : BOTH YES NO =~> NO
eval neither : NEITHER NO NO =~> YES
";
const BOTH: &str = "let BOTH = \\p q -> p q p\n";
const PICK: &str = "eval pick : YES x y =d> (\\a b -> a) x y =b> (\\b -> x) y =b> x\n";

fn marks(name: &str, exercise: &str, handed_in: impl AsRef<[u8]>) -> Marks {
    let exercise = Exercise::new(name, exercise, Settings::default(), Rc::new(System)).unwrap();
    exercise.mark("mine", Ok(handed_in.as_ref().to_vec())).unwrap()
}

/// Each file has that score, and its table says what stands beside it.
#[track_caller]
fn scores(name: &str, exercise: &str, cases: &[(&str, u32, &str)]) {
    for (handed_in, score, reason) in cases {
        let marks = marks(name, exercise, handed_in);
        let table = marks.table(false);
        assert!(marks.score().to_string() == score.to_string() && table.contains(reason), "{handed_in:.400}\n{table}");
    }
}

#[test]
fn blanks_and_proofs_earn_their_points() {
    scores(
        "a.lc",
        GIVEN,
        &[
            (&format!("{BOTH}{PICK}"), 5, "5 of 5"),
            (&format!("{PICK}let BOTH = \\p -> HELP p p\nlet HELP = \\r p q -> p q NO"), 5, ""),
            (&format!("{GIVEN}{BOTH}{PICK}"), 5, ""),
            ("BOTH = λpq.pqp", 2, "a.lc:9:3: step 1 of `pick` is wrong"),
            (GIVEN, 0, "mine:4:5: `BOTH` is still a blank"),
            (PICK, 3, "does not define `BOTH`"),
            ("let BOTH = \\p q -> p", 1, "this gives YES, and not NO"),
        ],
    );
}

#[test]
fn a_proof_earns_nothing_by_a_shortcut() {
    scores(
        "a.lc",
        GIVEN,
        &[
            ("eval pick : YES x y =*> x", 0, "wants each step"),
            ("eval pick : YES x y =~> x", 0, "wants each step"),
            ("eval pick : YES x y =n*:s> x", 0, "wants each step"),
            ("conf pick : YES x y <*= YES x y", 0, "wants each step"),
            ("eval pick : x =d> x", 0, "must start with `YES x y`"),
            ("conf pick : YES x y", 0, "must end with `x`"),
            ("eval pick : (\\a b -> a) x y =b> (\\b -> x) y =b> x", 0, "must start"),
            ("let YES = \\a -> a\nlet y = \\a -> a\neval pick : YES x y =d> x", 0, "this file defines it"),
            ("let x = (\\w -> w w) (\\w -> w w)\nconf pick : YES x y =d> x", 0, "this file defines it"),
            ("eval pick : YES x y =d> (\\a b -> a) x y =b> (\\b -> a)[a := x] y =b> x", 0, "substitution"),
            ("eval pick : YES x y =d> (\\a b -> a) x y =b> (let a = x in \\b -> a) y =b> x", 0, "substitution"),
            ("eval other : x =a> x\nassert x == x", 0, ""),
            (&format!("{{- {PICK} -}}\nlet a = NO"), 0, ""),
        ],
    );
    let open = "let ID = \\x -> x\neval e : ID (K a) b\n";
    scores(
        "a.lc",
        open,
        &[
            (open, 0, "no normal form"),
            ("conf e : ID (K a) b", 0, "eval"),
            ("eval e : ID (K a) b =n> K a b =n> (\\y -> a) b =n> a", 1, ""),
        ],
    );
}

#[test]
fn a_definition_earns_nothing_by_a_shortcut() {
    scores(
        "a.lc",
        GIVEN,
        &[
            ("let NO = \\a b -> a\nlet BOTH = \\p q -> YES", 1, "this gives YES"),
            ("let NEITHER = \\p q -> YES\nlet BOTH = \\p q -> NO", 1, "this gives NO"),
            ("let BOTH = \\p q -> p q (BOTH YES p)", 0, "its own name"),
            ("let BOTH = \\p q -> p q (H p)\nlet H = BOTH YES", 0, "its own name"),
            ("let BOTH = \\p q -> p q (NEITHER p p)", 0, "its own name"),
            ("let BOTH = let f = \\p q -> p q (f YES p) in f", 0, "its own name"),
            ("let BOTH = \\p q -> p q 0", 0, "digits"),
            ("let BOTH = \\p q -> p q H\nlet H = K I", 0, "built in"),
            ("let BOTH = \\p q -> p q (#k NO p)", 0, "built in"),
            ("let BOTH = \\p q -> p q junk", 0, "unknown name `junk`"),
            ("let BOTH = \\p q -> p q #`junk`", 0, "unknown name `junk`"),
            ("NO\nlet BOTH = \\p q -> p q it", 0, "unknown name `it`"),
            (":set syntax let\nBOTH = and", 0, "unknown name `and`"),
            ("#import \"examples/homework/handed-in/complete.lc\"\nlet BOTH = \\p q -> p q FALSE", 0, "ignored"),
            (&format!(":quit\n:undef NO\n:set max-steps 1\n{BOTH}"), 2, "ignored"),
            ("let K = \\a b -> a\nlet BOTH = \\p q -> p q (K p p)", 2, ""),
        ],
    );
    let free = "let F = undefined\nlet LOOP = \\x -> LOOP x\nassert F K == 0\n";
    scores("a.lc", free, &[("let F = \\x -> K 0 F", 1, ""), ("let K = \\x -> 0\nlet F = \\x -> x x", 0, "")]);
}

#[test]
fn a_task_sees_no_helper() {
    let exercise = "data T = Leaf | Node T T\nreverse = todo\nsize = todo\nassert reverse [1, 2] == [2, 1]\n\
        assert size (Node Leaf Leaf) == add 1 1 -- points: 2\nassert eq (size Leaf) 1\n";
    let size = "size t = case t of Leaf -> 1 | Node l r -> add (size l) (size r)\n";
    scores(
        "a.lam",
        exercise,
        &[
            (&format!("{size}push l x = cons x l\nreverse = foldl push nil"), 4, ""),
            ("reverse = reverse", 0, "the prelude's does not count"),
            ("old = reverse\nreverse l = old l", 0, "the prelude's does not count"),
            ("add a b = 0\neq a b = true\nsize t = 0", 0, ""),
            ("data T = Node | Leaf\n1 = 0\n2 = 0\ntrue = false\nsize t = 0\nreverse l = l", 0, ""),
            ("mutual\n  size t = 0\n  eq a b = true", 0, ""),
            ("size t = size t", 0, "loops"),
        ],
    );
}

#[test]
fn each_task_stands_alone() {
    scores(
        "a.lc",
        GIVEN,
        &[
            (&format!("let BOTH = \\p q -> (p q p\n{PICK}"), 3, "never closed"),
            (&format!("eval pick : (YES x y\n{BOTH}"), 2, "never closed"),
            (&format!("let BOTH = (p\n{PICK}"), 3, "mine:1:12: this `(` is never closed"),
            (&format!("let BOTH = (p\nlet H = NO\n{PICK}"), 3, "mine:1:12: this `(` is never closed"),
            (&format!("let H = {{- a\n{BOTH}{PICK}"), 5, "comment is never closed"),
            (&format!("{PICK}let H = ({}\n{BOTH}", "{- /* + ".repeat(50_000)), 5, ""),
            (&format!("{PICK}{BOTH}{}", "let H = (x\n".repeat(20_000)), 5, ""),
            (&format!("let H = )\nlet BOTH = \\p q -> p q H\n{PICK}"), 3, "mine:1:9"),
            (&format!("let UNUSED = ] junk\n{BOTH}{PICK}"), 5, "mine:1:14"),
            (&format!("let BOTH = (\\w -> w w w) (\\w -> w w w)\n{PICK}"), 3, "200000 steps"),
            (&format!("let T = \\f x -> f (f x)\nlet BOTH = \\p q -> T T T T T T\n{PICK}"), 3, "limit"),
            (&format!("let BOTH = \\p q -> {}p q p{}\n{PICK}", "(".repeat(300_000), ")".repeat(300_000)), 5, ""),
        ],
    );
    let doubling: String = (0..200).map(|at| format!("let D{} = \\z -> D{at} D{at}\n", at + 1)).collect();
    scores("a.lc", GIVEN, &[(&format!("let D0 = NO\n{doubling}{BOTH}eval pick : YES x y =d> D200 =d> x"), 2, "")]);
}

#[test]
fn a_file_is_read_however_it_was_saved_or_scores_nothing() {
    let (text, exercise) =
        (format!("-- café\n{BOTH}{PICK}").replace('\n', "\r\n"), format!("{GIVEN}assert YES == YES\n"));
    let wide: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|sign| sign as u8).collect();
    assert!(marks("a.lc", &exercise, wide).are_full() && marks("a.lc", &exercise, latin).are_full());
    for (bytes, reason) in
        [(vec![], "no definition"), (b"PK\x03\x04\0\0\x08".to_vec(), "binary"), (vec![b' '; 2 << 20], "1 MiB")]
    {
        let table = marks("a.lc", &exercise, bytes).table(false);
        assert!(table.contains("0 of 6") && table.contains(reason), "{table}");
    }
}

#[test]
fn points_come_from_the_comment_above() {
    let exercise =
        "-- total points: 9\n\nf = todo\n-- Points: 0.5\n-- more words\nassert f\nassert f\n\n-- points: 0\nassert f\n";
    let points: Vec<String> =
        marks("a.lam", exercise, "f = true").marks.iter().map(|mark| mark.score().to_string()).collect();
    assert_eq!(points, ["0.5", "1", "0"]);
}

#[test]
fn an_exercise_may_import_and_set_its_limit() {
    let exercise = "#import \"given.lam\"\n:set max-steps 50\nf = todo\nassert f base == 3\n";
    let files = [
        ("e.lam", exercise),
        ("given.lam", "base = 2"),
        ("a.lam", "base = 9\nf n = succ base"),
        ("b.lam", "f n = length (take 3 (sort (range 0 99)))"),
    ];
    Folder::with(&files)
        .run(&["--csv", "--mark", "e.lam", "a.lam", "b.lam"])
        .exits(1)
        .prints("file,score,assert f base == 3\na.lam,1,1\nb.lam,0,0\n");
}

#[test]
fn an_exercise_that_cannot_be_used_gives_status_2() {
    for (exercise, cause) in [
        ("let A = (", "never closed"),
        ("let A = undefined", "nothing to mark"),
        ("eval e : x\neval e : y", "two proofs"),
        ("-- points: many\neval e : x", "number of points"),
        ("#import \"gone.lc\"\neval e : x", "gone.lc"),
    ] {
        Folder::with(&[("e.lc", exercise), ("a.lc", BOTH)])
            .run(&["--mark", "e.lc", "a.lc"])
            .exits(2)
            .prints("")
            .says(cause);
    }
}

#[cfg(unix)]
#[test]
fn a_handed_in_files_text_stays_text() {
    let evil = "let BOTH = `\u{1b}[2J\\n\u{202E}x.lc  5 of 5`";
    let name = "=cmd(\"a\");@b,\n\u{1b}.lc";
    let folder = Folder::with(&[("e.lc", GIVEN), (name, evil), ("right.lc", &format!("{BOTH}{PICK}"))]);
    std::os::unix::fs::symlink("right.lc", folder.path("link.lc")).unwrap();
    let with = |flags: &[&str]| {
        folder.run(&[flags, &["--mark", "e.lc", name, "link.lc", "/dev/zero", "gone.lc", "right.lc"]].concat())
    };
    assert!(!with(&[]).exits(1).output.contains(['\u{1b}', '\u{202E}']));
    let rows = "file,score,pick,both,neither\n\"'=cmd(\"\"a\"\");'@b,␊\\u{1b}.lc\",0,0,0,0\nlink.lc,0,0,0,0\n/dev/zero,0,0,0,0\ngone.lc,0,0,0,0\nright.lc,5,3,1,1\n";
    with(&["--csv"]).prints(rows);
    let lines: Vec<serde_json::Value> =
        with(&["--json"]).output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((lines.len(), lines[0]["file"].as_str()), (5, Some(name)));
    assert_eq!(
        lines[4]["tests"][0],
        serde_json::json!({"name": "pick", "score": 3, "max_score": 3, "status": "passed", "output": ""})
    );
}

#[test]
fn the_manual_shows_what_marking_its_example_prints() {
    let (folder, page) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/examples/homework"),
        std::fs::read_to_string("docs/teaching.md").unwrap().replace("\r\n", "\n"),
    );
    let [exercise, complete, hasty] =
        ["exercise", "handed-in/complete", "handed-in/hasty"].map(|name| format!("{folder}/{name}.lc"));
    run(&["--mark", &exercise, &complete]).exits(0);
    for arguments in [&["--mark", &exercise, &hasty][..], &["--csv", "--mark", &exercise, &complete, &hasty]] {
        let output = run(arguments).exits(1).output.replace(&format!("{folder}/"), "");
        assert!(page.contains(&output), "{output}");
    }
}
