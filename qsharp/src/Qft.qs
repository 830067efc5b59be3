import Std.Convert.IntAsDouble;
import Std.Math.MinI, Std.Math.PI;
import Std.ResourceEstimation.IsResourceEstimating;
import Counting.Charge, Counting.Slices;

/// # Summary
/// |b> -> qubit j in (|0> + exp(2 pi i b / 2^(j+1)) |1>) / sqrt 2: the QFT without its swaps.
/// Rotations by pi / 2^k with k > `cutoff` are dropped. `shortcut` is for counting only.
///
/// # Cost
/// Up to `cutoff` controlled rotations per qubit.
operation ApplyQft(cutoff : Int, shortcut : Bool, qubits : Qubit[]) : Unit is Adj {
    let size = Length(qubits);
    let alike = size - MinI(size, cutoff);
    // Whole blocks of rows stand for each other, so that the count sees rows overlap in time.
    for (first, last, times) in Slices(shortcut, 0, alike, 64) + [(alike, size - 1, 1)] {
        within {
            Charge(times);
        } apply {
            for row in size - 1 - first..-1..size - 1 - last {
                H(qubits[row]);
                for k in 1..MinI(row, cutoff) {
                    PhaseIf(Fraction(k), qubits[row - k], qubits[row]);
                }
            }
        }
    }
}

/// # Summary
/// Multiplies |11> by exp(i angle). Cost: three rotations and two CNOTs.
operation PhaseIf(angle : Double, control : Qubit, target : Qubit) : Unit is Adj {
    Rz(angle / 2.0, control);
    Rz(angle / 2.0, target);
    CNOT(control, target);
    Rz(-angle / 2.0, target);
    CNOT(control, target);
}

/// # Summary
/// One step of the semiclassical inverse QFT (Griffiths and Niu): undoes the phase that the
/// `earlier` bits of the reading account for, measures the next bit and resets the qubit.
/// Passing only the latest K bits gives the cut-off K.
///
/// # Cost
/// One rotation where the target can compute an angle, otherwise one per earlier bit.
operation MeasureFourierBit(earlier : Result[], qubit : Qubit) : Result {
    Correct(Std.Arrays.Reversed(earlier), qubit);
    H(qubit);
    MResetZ(qubit)
}

// In each form of Correct, `recent` holds the latest bit first. A count takes every bit as One,
// the worst case.

@Config(FloatingPointComputations)
operation Correct(recent : Result[], qubit : Qubit) : Unit {
    mutable angle = 0.0;
    for k in 1..Length(recent) {
        if IsResourceEstimating() or recent[k - 1] == One {
            angle -= Fraction(k);
        }
    }
    Rz(angle, qubit);
}

@Config(not FloatingPointComputations)
operation Correct(recent : Result[], qubit : Qubit) : Unit {
    for k in 1..Length(recent) {
        RotateIfOne(recent[k - 1], -Fraction(k), qubit);
    }
}

@Config(Adaptive)
operation RotateIfOne(bit : Result, angle : Double, qubit : Qubit) : Unit {
    if IsResourceEstimating() or bit == One {
        Rz(angle, qubit);
    }
}

@Config(not Adaptive)
operation RotateIfOne(bit : Result, angle : Double, qubit : Qubit) : Unit {
    fail "The Base profile cannot branch on a measurement. Set Semiclassical to false.";
}

function Fraction(k : Int) : Double {
    PI() / IntAsDouble(1 <<< k)
}

export ApplyQft;
