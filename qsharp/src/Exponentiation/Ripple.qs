import Std.Math.InverseModL;
import Arithmetic.Gates.And, Arithmetic.Gates.SwapIf;
import Arithmetic.Modular.ModAddConstantIf;
import Counting.Charge, Counting.Slices;
import Exponentiation.Common.*;
import Plans.Plan, Plans.Window;

/// # Summary
/// |e>|x> -> |e>|Power^e x mod N>, exactly, by ripple-carry arithmetic. Windows have one bit,
/// and the register has n.
///
/// # Cost
/// 6n^2 + n Toffolis and 3n + 2 ancillas with temporary-AND adders; about 12n^2 and 2n + 3 with
/// in-place ones.
operation Ripple(plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    Std.Diagnostics.Fact(Length(exponent) == 1, "Ripple takes one exponent bit at a time.");
    if window.First {
        LoadPower(plan, window, exponent, xs);
    } elif window.Offset < plan.DoublingBits {
        DoubleRepeatedly(plan, window, exponent, xs);
    } else {
        use ys = Qubit[plan.Bits];
        AddProductIf(plan, window.Power, exponent[0], xs, ys);
        for index in 0..plan.Bits - 1 {
            SwapIf(exponent[0], xs[index], ys[index]);
        }
        AddProductIf(plan, plan.Modulus - InverseModL(window.Power, plan.Modulus), exponent[0], xs, ys);
    }
}

// |1>|x>|y> -> |1>|x>|y + factor * x mod N>
operation AddProductIf(plan : Plan, factor : BigInt, control : Qubit, xs : Qubit[], ys : Qubit[]) : Unit {
    use both = Qubit();
    for (bit, _, times) in Slices(plan.Shortcut, 0, plan.Bits, 1) {
        within {
            Charge(times);
            And(control, xs[bit], both);
        } apply {
            ModAddConstantIf(plan.InPlace, plan.Modulus, (factor <<< bit) % plan.Modulus, both, ys);
        }
    }
}

export Ripple;
