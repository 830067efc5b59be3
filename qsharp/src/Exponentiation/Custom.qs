import Exponentiation.Common.LoadPower;
import Plans.Plan, Plans.Window;

/// # Summary
/// Makes a variant of `multiply(power, modulus, exponent, xs)`, an operation that maps
/// |e>|x> to |e>|power^e x mod N> for x < N on n qubits.
///
/// # Cost
/// That of `multiply`. The first window is one lookup, as in every other variant.
operation Custom(
    multiply : (BigInt, BigInt, Qubit[], Qubit[]) => Unit,
    plan : Plan,
    window : Window,
    exponent : Qubit[],
    xs : Qubit[]
) : Unit {
    if window.First {
        LoadPower(plan, window, exponent, xs);
    } else {
        multiply(window.Power, plan.Modulus, exponent, xs);
    }
}

export Custom;
