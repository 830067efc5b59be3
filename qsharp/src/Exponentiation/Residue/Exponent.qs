// Approximate residue exponentiation (Chevignard, Fouque and Schrottenloher, ePrint 2024/222;
// Gidney, arXiv:2505.15917). docs/residue.md derives this form and its bound.

import Arithmetic.Lookup.*;
import Arithmetic.Modular.ReduceOnce;
import Counting.Charge, Counting.Slices;
import Exponentiation.Residue.Share.AddShare;
import Exponentiation.Residue.System.*;
import Plans.Plan, Plans.Spread, Plans.Window;

/// # Summary
/// |e>|0> -> |e>|mask + about 2^f (Base^e mod N) / N>, modulo 2^f on an accumulator of f qubits.
/// Every prime reads the whole exponent, so it is given as one window.
///
/// # Cost
/// Per prime: one lookup and addition per logarithm table, a short division, and `AddShare`.
/// About 5 * PrimeBits + 20 ancillas.
operation Residue(system : System, plan : Plan, window : Window, exponent : Qubit[], accumulator : Qubit[]) : Unit {
    let tables = SliceCount(Length(exponent), system.ExponentWindow);
    let unused = new Prime { Value = 3L, Root = 1L, Share = 0L, Logarithms = [] };
    use sum = Qubit[SumBits(system.PrimeBits, tables)];
    for bit in 0..system.MaskBits - 1 {
        Spread(plan, bit, accumulator[bit]);
    }

    mutable debts : Bool[][] = [[], size = tables];
    mutable previous = unused;
    for (index, _, times) in Slices(plan.Shortcut, 0, system.PrimeCount, 1) {
        let prime = plan.Shortcut ? unused | system.Primes[index];
        within {
            Charge(times);
        } apply {
            debts = ReplaceSum(system, plan, previous, prime, debts, exponent, sum);
            within {
                Divide(plan, system.PrimeBits, prime.Value - 1L, sum);
            } apply {
                AddShare(system, plan, prime, sum[0..system.PrimeBits - 1], accumulator);
            }
        }
        previous = prime;
    }
    debts = ReplaceSum(system, plan, previous, unused, debts, exponent, sum);

    // One repair per exponent window pays for the lookups of all primes.
    for (first, last, times) in Slices(plan.Shortcut, 0, Length(exponent), system.ExponentWindow) {
        within {
            Charge(times);
        } apply {
            Settle(debts[first / system.ExponentWindow], exponent[first..last]);
        }
    }
}

// Turns the sum of one prime's logarithms into that of the next, by adding their differences.
// Returns `debts` with those of these lookups added.
operation ReplaceSum(
    system : System,
    plan : Plan,
    previous : Prime,
    next : Prime,
    debts : Bool[][],
    exponent : Qubit[],
    sum : Qubit[]
) : Bool[][] {
    mutable updated = debts;
    for (first, last, times) in Slices(plan.Shortcut, 0, Length(exponent), system.ExponentWindow) {
        let index = first / system.ExponentWindow;
        let table = Differences(previous, next, index, last - first + 1, Length(sum));
        within {
            Charge(times);
        } apply {
            let debt = LookupAdd(plan.InPlace, false, table, Length(sum), exponent[first..last], sum);
            updated[index] = Combined(debts[index], debt);
        }
    }
    updated
}

function Differences(previous : Prime, next : Prime, index : Int, addressBits : Int, bits : Int) : BigInt[] {
    mutable table = [];
    for value in 0..(1 <<< addressBits) - 1 {
        let added = Length(next.Logarithms) > 0 ? next.Logarithms[index][value] | 0L;
        let removed = Length(previous.Logarithms) > 0 ? previous.Logarithms[index][value] | 0L;
        table += [(added - removed + (1L <<< bits)) % (1L <<< bits)];
    }
    table
}

// Long division in place: the low `bits` qubits end as the remainder.
operation Divide(plan : Plan, bits : Int, divisor : BigInt, sum : Qubit[]) : Unit is Adj {
    for shift in Length(sum) - bits - 1..-1..0 {
        ReduceOnce(plan.InPlace, divisor, sum[shift..shift + bits]);
    }
}

export Residue;
