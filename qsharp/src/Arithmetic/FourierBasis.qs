// Adding constants by rotations (Draper, arXiv:quant-ph/0008033; Beauregard, quant-ph/0205095).

import Std.Arrays.IndexRange, Std.Arrays.Tail;
import Std.Math.PI;
import Qft.ApplyQft, Qft.PhaseIf;

/// # Summary
/// The QFT of this arithmetic. It stops at rotations by pi / 2^52: the QDK's counter would take
/// finer ones as free, and a double cannot tell them from nothing.
operation ToFourierBasis(shortcut : Bool, ys : Qubit[]) : Unit is Adj {
    ApplyQft(52, shortcut, ys);
}

/// # Summary
/// |1>|1>|y> -> |1>|1>|y + addend mod N>, with y in the Fourier basis on n + 1 qubits.
/// Needs addend, y < N < 2^n.
///
/// # Cost
/// Four QFTs, up to 16(n + 1) + 3 further rotations, and one ancilla.
operation FourierModAddIfBoth(
    shortcut : Bool,
    modulus : BigInt,
    addend : BigInt,
    a : Qubit,
    b : Qubit,
    ys : Qubit[]
) : Unit {
    let angles = Angles(addend, Length(ys));
    let modulusAngles = Angles(modulus, Length(ys));
    use negative = Qubit();

    RotateIfBoth(angles, a, b, ys);
    for j in IndexRange(ys) {
        Rz(-modulusAngles[j], ys[j]);
    }
    CopySign(shortcut, ys, negative);
    for j in IndexRange(ys) {
        PhaseIf(modulusAngles[j], negative, ys[j]);
    }
    // Taking the addend off again leaves a negative value exactly when `negative` is clear.
    Adjoint RotateIfBoth(angles, a, b, ys);
    CopySign(shortcut, ys, negative);
    X(negative);
    RotateIfBoth(angles, a, b, ys);

    // The three calls of RotateIfBoth leave out this phase once between them.
    PhaseIf(Std.Arrays.Fold((sum, angle) -> sum + angle / 2.0, 0.0, angles), a, b);
}

operation CopySign(shortcut : Bool, ys : Qubit[], target : Qubit) : Unit {
    within {
        Adjoint ToFourierBasis(shortcut, ys);
    } apply {
        CNOT(Tail(ys), target);
    }
}

// Applies Rz(angles[j]) to ys[j] if a and b are both |1>.
operation RotateIfBoth(angles : Double[], a : Qubit, b : Qubit, ys : Qubit[]) : Unit is Adj {
    for j in IndexRange(ys) {
        if angles[j] != 0.0 {
            TurnAndFlip(angles[j] / 4.0, a, b, ys[j]);
            TurnAndFlip(angles[j] / 4.0, a, b, ys[j]);
        }
    }
}

operation TurnAndFlip(angle : Double, a : Qubit, b : Qubit, target : Qubit) : Unit is Adj {
    Rz(angle, target);
    CNOT(a, target);
    Rz(-angle, target);
    CNOT(b, target);
}

// Adding `value` turns qubit j by 2 pi (value mod 2^(j+1)) / 2^(j+1).
function Angles(value : BigInt, size : Int) : Double[] {
    mutable angles = [];
    mutable angle = 0.0;
    mutable rest = value;
    for _ in 1..size {
        angle = angle / 2.0 + ((rest &&& 1L) == 1L ? PI() | 0.0);
        angles += [angle];
        rest >>>= 1;
    }
    angles
}
