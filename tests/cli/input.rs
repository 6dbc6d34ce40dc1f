//! Arguments, data files and bad usage.

use super::*;

const ECHO: &str = "spec echo(n: Int, xs: List<Int>) -> (Int, List<Int>) requires n != 0 { (n, xs) } const K: Int = 3;";

#[test]
fn a_negative_argument_may_stand_anywhere_among_the_flags() {
    let sandbox = Sandbox::new().with("echo.spec", ECHO);
    for line in [
        "echo.spec -3 [] --plain",
        "--plain echo.spec -K --fuel 9 []",
        "echo.spec -abs(3) -q []",
        "echo.spec -(1+2) []",
    ] {
        assert_eq!(sandbox.json(0, &format!("run {line}"))["result"], "(-3, [])");
    }
}

#[test]
fn data_comes_from_a_file_or_standard_input_in_any_encoding() {
    let utf16: Vec<u8> = "\u{feff}prix\r\n\"+3\"\r\n\r\n-4\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sandbox = Sandbox::new().with("echo.spec", ECHO).with("wide.csv", utf16).with("old.txt", b"caf\xe9\r\n");
    let said = sandbox.pipe("7\n", "run echo.spec @- @wide.csv");
    assert_eq!(said.out, "(7, [3, -4])\n");
    assert!(said.err.starts_with("note: skipped line 1 of wide.csv as a header: prix\n"));
    assert_eq!(sandbox.specc("run echo.spec 1 @old.txt --text").out, "(1, [99, 97, 102, 233, 10])\n");
}

#[test]
fn bad_input_is_explained() {
    let sandbox = Sandbox::new().with("echo.spec", ECHO).with("data.csv", "1\n2.5\n").with("none.spec", "");
    let lines = [
        "run echo.spec 0 []",
        "run echo.spec 1",
        "run echo.spec true []",
        "run echo.spec 1 @data.csv",
        "run echo.spec 1 data.csv",
        "run echo.spec 1 1,2,3",
        "run echo.spec @- @-",
        "run echo.spec --fn ecko",
        "run echo.spec --fn map",
        "run none.spec",
    ];
    let explained = lines.map(|line| {
        let said = sandbox.specc(line);
        assert_eq!((said.exit, said.out.as_str()), (2, ""));
        format!("$ specc {line}\n{}", said.err)
    });
    insta::assert_snapshot!(explained.join("\n"));
}

#[test]
fn bad_usage_is_json_too() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.refusal("run fib.spec 1 --bogus"), "unexpected argument '--bogus' found");
    assert!(sandbox.refusal("run fib.spec 1 --max-memory lots").contains("expected a size"));
    assert!(sandbox.refusal("run absent.spec 1").starts_with("cannot read absent.spec"));
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let sandbox = Sandbox::new();
    let help = sandbox.specc("--help").out;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"run"));
    for command in commands {
        assert!(sandbox.specc(&format!("{command} --help")).out.contains(&format!("specc {command} ")), "{command}");
        assert!(sandbox.specc("completions bash").out.contains(command));
    }
}
