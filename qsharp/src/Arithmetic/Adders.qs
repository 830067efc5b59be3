import Std.Diagnostics.Fact;
import Std.Math.MinI;
import Arithmetic.Gates.And;

/// # Summary
/// |x>|y> -> |x>|y + x mod 2^b>, for b qubits in `ys` and 1 to b in `xs`.
///
/// # Cost
/// b - 1 Toffolis and as many ancillas (Gidney, arXiv:1709.06648), or with `inPlace` about 2b
/// Toffolis and no carries (Takahashi, Tani and Kunihiro, arXiv:0910.2530).
operation Add(inPlace : Bool, xs : Qubit[], ys : Qubit[]) : Unit is Adj {
    let (short, long) = (Length(xs), Length(ys));
    Fact(1 <= short and short <= long, "Add needs 1 <= Length(xs) <= Length(ys).");
    if long == 1 {
        CNOT(xs[0], ys[0]);
    } elif inPlace {
        Std.Arithmetic.RippleCarryTTKIncByLE(xs, ys);
    } else {
        // carries[i] is the carry out of bit i.
        use carries = Qubit[long - 1];
        let shared = MinI(short, long - 1);
        ComputeCarries(xs[0..shared - 1], ys, carries);
        for i in shared..long - 2 {
            And(carries[i - 1], ys[i], carries[i]);
        }
        CNOT(carries[long - 2], ys[long - 1]);
        if short == long {
            CNOT(xs[long - 1], ys[long - 1]);
        }
        for i in long - 2..-1..shared {
            Adjoint And(carries[i - 1], ys[i], carries[i]);
            CNOT(carries[i - 1], ys[i]);
        }
        for i in shared - 1..-1..1 {
            CNOT(carries[i - 1], carries[i]);
            Adjoint And(xs[i], ys[i], carries[i]);
            CNOT(carries[i - 1], xs[i]);
            CNOT(xs[i], ys[i]);
        }
        Adjoint And(xs[0], ys[0], carries[0]);
        CNOT(xs[0], ys[0]);
    }
}

/// # Summary
/// |x>|y> -> |x>|y - x mod 2^b>. Sizes and cost as for `Add`.
operation Subtract(inPlace : Bool, xs : Qubit[], ys : Qubit[]) : Unit is Adj {
    Adjoint Add(inPlace, xs, ys);
}

/// # Summary
/// Flips `target` if x < y. The registers have one length, b.
///
/// # Cost
/// b Toffolis and b ancillas, or with `inPlace` 2b Toffolis and one ancilla
/// (Cuccaro, Draper, Kutin and Moulton, arXiv:quant-ph/0410184).
operation FlipIfLess(inPlace : Bool, xs : Qubit[], ys : Qubit[], target : Qubit) : Unit is Adj {
    let size = Length(xs);
    Fact(size >= 1 and size == Length(ys), "FlipIfLess needs two registers of one length.");
    // x < y exactly when (not x) + y carries out of the top bit.
    use carries = Qubit[inPlace ? 1 | size];
    within {
        ApplyToEachA(X, xs);
        if inPlace {
            for i in 0..size - 1 {
                let carry = i == 0 ? carries[0] | xs[i - 1];
                CNOT(xs[i], ys[i]);
                CNOT(xs[i], carry);
                CCNOT(carry, ys[i], xs[i]);
            }
        } else {
            ComputeCarries(xs, ys, carries);
        }
    } apply {
        CNOT(inPlace ? xs[size - 1] | carries[size - 1], target);
    }
}

// Sets carries[i] for each bit of xs, and leaves the carry into bit i added to xs[i] and ys[i].
operation ComputeCarries(xs : Qubit[], ys : Qubit[], carries : Qubit[]) : Unit is Adj {
    And(xs[0], ys[0], carries[0]);
    for i in 1..Length(xs) - 1 {
        CNOT(carries[i - 1], xs[i]);
        CNOT(carries[i - 1], ys[i]);
        And(xs[i], ys[i], carries[i]);
        CNOT(carries[i - 1], carries[i]);
    }
}

export Add, Subtract, FlipIfLess;
