use specc::{File, Function, Lanes, Plan, Speedup};
use specc_kernel::Certificate;
use specc_prover::exhaustive::literal::{Reading, Walk, encode, read};

use super::*;

#[test]
fn alone_it_speeds_up_a_tiny_spec() {
    let sandbox = Sandbox::new().with_example("legs");
    let run = sandbox.json(0, "run legs.spec 10**30 --search exhaustive --no-store --timeout 100");
    assert_eq!((&run["result"], &run["program"]), (&json!(format!("4{}", "0".repeat(30))), &json!("derived")));
    let report = sandbox.json(0, "optimize legs.spec --search exhaustive -o fast.spec --cert legs.cert");
    assert!(report["derivation"][0].as_str().unwrap().starts_with("enumeration"));
    sandbox.json(0, "verify legs.cert --spec legs.spec --program fast.spec");
}

#[test]
fn it_keeps_a_share_beside_the_guided_lane_and_goes_on_after_it() {
    let sandbox = Sandbox::new().with("f.spec", "spec f(n: Int) -> Int { f(n + 1) }");
    for (lanes, is_enumerating) in [("guided", false), ("all", true)] {
        sandbox.json(3, &format!("run f.spec 0 --schedule paper --fuel 6e8 --search {lanes}"));
        assert_eq!(sandbox.json(0, "store list")["specs"][0]["enumerated_bits"].is_u64(), is_enumerating);
    }
}

#[test]
fn each_certificate_for_the_examples_has_its_place_in_the_enumeration() {
    let mut count = 0;
    let paths = std::fs::read_dir(project("examples")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "spec")) {
        let file = File::open(path).unwrap();
        let Ok(function) = file.function(None) else { continue };
        let mut certificates = Vec::new();
        let mut note = |speedup: Option<&Speedup>| {
            if let Some(new) =
                speedup.map(Speedup::certificate).filter(|&it| !certificates.iter().any(|known: &Vec<u8>| known == it))
            {
                certificates.push(new.to_vec());
            }
        };
        let plan = Plan { lanes: Lanes::Guided, ..Plan::default() };
        let best = function.search(&plan, None, &mut |progress| note(progress.latest)).unwrap().best;
        note(best.as_deref());
        count += certificates.len();
        certificates.iter().for_each(|certificate| assert_is_enumerated(&file, &function, certificate));
    }
    assert!(count >= 25, "{count}");
}

fn assert_is_enumerated(file: &File, function: &Function, certificate: &[u8]) {
    let (name, code) = (function.name(), encode(&Certificate::from_bytes(certificate).unwrap()).unwrap());
    let compiled = file.module().compile(&[name]).unwrap();
    let spec = (&compiled.program, compiled.entries[0]);
    // The walk looks at every start of the code, so none may be cut off.
    for length in (0..3_000).step_by(37).chain([code.len() / 3]) {
        assert!(matches!(read(spec, &code[..length]), Reading::Unfinished), "{name}, {length} bits");
    }
    let mut walk = Walk::new(spec, code.len(), code[..code.len() - 1].to_vec());
    let Some((_, Reading::Proof(decoded))) = walk.find(|(visited, _)| *visited == code) else {
        panic!("{name} is passed over")
    };
    assert_eq!(encode(&decoded).unwrap(), code);
    Speedup::check(function, decoded.to_bytes(), Default::default()).unwrap();

    let wrong = [&code[..code.len() / 2], &[true, false].repeat(code.len() / 2)].concat();
    assert!(matches!(read(spec, &wrong), Reading::Hopeless), "{name}");
}
