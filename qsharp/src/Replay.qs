// Runs a compiled gate list on the QDK's simulator, with the QDK's own Pauli noise.
//
// Noise on the Q# source would not mean what it means on compiled QIR: the interpreter resets
// every qubit that it releases, and so wipes errors off the ancillas.

import Std.Diagnostics.ApplyIdleNoise, Std.Diagnostics.ConfigurePauliNoise;

/// # Summary
/// Applies `gates` to `size` qubits and returns the results named by `output`.
///
/// # Remarks
/// A gate is (name, qubits, angle, result, results that must be One, results that must be Zero).
/// After a gate each of its qubits suffers X, Y or Z with total probability `gateError`.
/// A recorded result is wrong with probability `readoutError`.
@Config(Unrestricted)
operation Replay(
    size : Int,
    results : Int,
    gates : (String, Int[], Double, Int, Int[], Int[])[],
    output : Int[],
    gateError : Double,
    readoutError : Double
) : Result[] {
    use qubits = Qubit[size];
    mutable record = [Zero, size = results];
    for (name, targets, angle, result, ones, zeros) in gates {
        mutable taken = true;
        for index in ones {
            taken = taken and record[index] == One;
        }
        for index in zeros {
            taken = taken and record[index] == Zero;
        }
        if name == "reset" {
            Reset(qubits[targets[0]]);
        } elif name == "m" {
            record[result] = Read(readoutError, qubits[targets[0]]);
        } elif taken {
            Apply(name, angle, qubits, targets);
            for target in targets {
                Disturb(gateError / 3.0, gateError / 3.0, qubits[target]);
            }
        }
    }
    ResetAll(qubits);
    Std.Arrays.Subarray(output, record)
}

@Config(Unrestricted)
operation Read(error : Double, qubit : Qubit) : Result {
    use copy = Qubit();
    CNOT(qubit, copy);
    Disturb(error, 0.0, copy);
    MResetZ(copy)
}

@Config(Unrestricted)
operation Disturb(x : Double, yAndZ : Double, qubit : Qubit) : Unit {
    if x > 0.0 {
        ConfigurePauliNoise(x, yAndZ, yAndZ);
        ApplyIdleNoise(qubit);
        ConfigurePauliNoise(0.0, 0.0, 0.0);
    }
}

@Config(Unrestricted)
operation Apply(name : String, angle : Double, qubits : Qubit[], targets : Int[]) : Unit {
    let first = qubits[targets[0]];
    if name == "cx" {
        CNOT(first, qubits[targets[1]]);
    } elif name == "ccx" {
        CCNOT(first, qubits[targets[1]], qubits[targets[2]]);
    } elif name == "rz" {
        Rz(angle, first);
    } elif name == "x" {
        X(first);
    } elif name == "h" {
        H(first);
    } elif name == "swap" {
        SWAP(first, qubits[targets[1]]);
    } elif name == "cz" {
        CZ(first, qubits[targets[1]]);
    } else {
        fail $"Replay has no gate {name}.";
    }
}
