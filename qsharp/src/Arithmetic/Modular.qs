// Costs are for n-bit registers and temporary-AND adders; in-place adders about double them.
// Constants are loaded into a register, so no Toffoli count depends on their bits.

import Std.Arrays.Most, Std.Arrays.Tail;
import Arithmetic.Adders.*;
import Arithmetic.Gates.*;

/// # Summary
/// |y> -> |y mod N>|y < N> on n + 1 qubits, the flag being the top one. Needs y < 2N < 2^(n+1).
///
/// # Cost
/// 2n - 1 Toffolis.
operation ReduceOnce(inPlace : Bool, modulus : BigInt, ys : Qubit[]) : Unit is Adj {
    use constant = Qubit[Length(ys) - 1];
    within {
        ApplyXorInPlaceL(modulus, constant);
    } apply {
        Subtract(inPlace, constant, ys);
    }
    within {
        XorIf(Tail(ys), modulus, constant);
    } apply {
        Add(inPlace, constant, Most(ys));
    }
}

/// # Summary
/// |x>|y> -> |x>|x + y mod N>. Needs x, y < N < 2^n.
///
/// # Cost
/// 4n - 1 Toffolis.
operation ModAdd(inPlace : Bool, modulus : BigInt, xs : Qubit[], ys : Qubit[]) : Unit is Adj {
    use top = Qubit();
    Add(inPlace, xs, ys + [top]);
    ReduceOnce(inPlace, modulus, ys + [top]);
    // The sum was reduced exactly when it is now below x.
    FlipIfLess(inPlace, ys, xs, top);
    X(top);
}

/// # Summary
/// |1>|y> -> |1>|y + addend mod N>. Needs 0 < addend < N < 2^n and y < N.
///
/// # Cost
/// 3n - 1 Toffolis.
operation ModAddConstantIf(
    inPlace : Bool,
    modulus : BigInt,
    addend : BigInt,
    control : Qubit,
    ys : Qubit[]
) : Unit is Adj {
    use negative = Qubit();
    use constant = Qubit[Length(ys)];
    within {
        XorIf(control, modulus - addend, constant);
    } apply {
        Subtract(inPlace, constant, ys + [negative]);
    }
    within {
        XorIf(negative, modulus, constant);
    } apply {
        Add(inPlace, constant, ys);
    }
    // Under the control, there was a borrow exactly when the sum is at least the addend.
    within {
        XorIf(control, addend, constant);
    } apply {
        FlipIfLess(inPlace, ys, constant, negative);
    }
    CNOT(control, negative);
}

/// # Summary
/// |1>|x> -> |1>|2x mod N>. Needs x < N < 2^n and N odd.
///
/// # Cost
/// 3n Toffolis.
operation ModDoubleIf(inPlace : Bool, modulus : BigInt, control : Qubit, xs : Qubit[]) : Unit is Adj {
    use top = Qubit();
    let wide = xs + [top];
    for i in Length(xs)..-1..1 {
        SwapIf(control, wide[i], wide[i - 1]);
    }
    ReduceOnce(inPlace, modulus, wide);
    // A doubled value is odd exactly when N was taken off.
    CCNOT(control, xs[0], top);
    X(top);
}

export ReduceOnce, ModAdd, ModAddConstantIf, ModDoubleIf;
