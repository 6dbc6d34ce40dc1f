use specc::{File, Lanes, Plan, Speedup};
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

/// Every start of the code is looked at by the walk, so none may be cut off.
#[test]
fn each_certificate_of_the_guided_lane_has_its_place_in_the_enumeration() {
    for name in
        ["backwards", "best_run", "best_trade", "diameter", "fib", "in_order", "running_totals", "stairs", "steep"]
    {
        let file = File::open(project(&format!("examples/{name}.spec"))).unwrap();
        let (function, plan) = (file.function(None).unwrap(), Plan { lanes: Lanes::Guided, ..Plan::default() });
        let best = function.search(&plan, None, &mut |_| {}).unwrap().best.unwrap();
        let code = encode(&Certificate::from_bytes(best.certificate()).unwrap()).unwrap();
        let compiled = file.module().compile(&[name]).unwrap();
        let spec = (&compiled.program, compiled.entries[0]);

        let early = (0..3_000).step_by(7);
        for length in early.chain((1..12).map(|part| code.len() * part / 12)).chain([code.len() - 9]) {
            assert!(matches!(read(spec, &code[..length]), Reading::Unfinished), "{name}, {length} bits");
        }
        let mut walk = Walk::new(spec, code.len(), code[..code.len() - 3].to_vec());
        let Some((_, Reading::Proof(decoded))) = walk.find(|(visited, _)| *visited == code) else {
            panic!("{name} is passed over")
        };
        let again = Speedup::check(&function, decoded.to_bytes(), Default::default()).unwrap();
        assert_eq!(again.lengths(), best.lengths());

        let mut wrong = code[..code.len() / 2].to_vec();
        wrong.extend([true, false].repeat(2_000));
        assert!(matches!(read(spec, &wrong), Reading::Hopeless), "{name}");
    }
}
