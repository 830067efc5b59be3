import Std.Math.InverseModL;
import Arithmetic.FourierBasis.*;
import Arithmetic.Gates.SwapIf;
import Exponentiation.Common.LoadPower;
import Plans.Plan, Plans.Window;

/// # Summary
/// |e>|x> -> |e>|Power^e x mod N> by arithmetic in the Fourier basis (Beauregard,
/// arXiv:quant-ph/0205095). Windows have one bit, and the register has n.
///
/// # Cost
/// 8n + 4 QFTs, n Toffolis and n + 2 ancillas: 2n + 3 qubits in all.
operation Fourier(plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    FourierPart(plan.Bits, plan, window, exponent, xs);
}

/// # Summary
/// `Fourier` with only the first `passes` of each product's n additions.
///
/// # Remarks
/// The QDK's counter stores every layer of rotations, repeated ones too, and would need
/// gigabytes for one multiplication at 2048 bits. So 0 and 1 passes are counted and scaled.
operation FourierPart(passes : Int, plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    Std.Diagnostics.Fact(Length(exponent) == 1, "Fourier takes one exponent bit at a time.");
    if window.First {
        LoadPower(plan, window, exponent, xs);
    } else {
        use ys = Qubit[plan.Bits + 1];
        AddProductIf(passes, plan, window.Power, exponent[0], xs, ys);
        for index in 0..plan.Bits - 1 {
            SwapIf(exponent[0], xs[index], ys[index]);
        }
        let undoing = plan.Modulus - InverseModL(window.Power, plan.Modulus);
        AddProductIf(passes, plan, undoing, exponent[0], xs, ys);
    }
}

// |1>|x>|y> -> |1>|x>|y + factor * x mod N>
operation AddProductIf(passes : Int, plan : Plan, factor : BigInt, control : Qubit, xs : Qubit[], ys : Qubit[]) : Unit {
    // Alternating bits need the most rotations, so a count with them is an upper bound.
    let dearest = ((1L <<< plan.Bits) / 3L) ||| 1L;
    within {
        ToFourierBasis(plan.Shortcut, ys);
    } apply {
        for bit in 0..passes - 1 {
            let addend = plan.Shortcut ? dearest | (factor <<< bit) % plan.Modulus;
            FourierModAddIfBoth(plan.Shortcut, plan.Modulus, addend, control, xs[bit], ys);
        }
    }
}

export Fourier;
