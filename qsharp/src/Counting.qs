// The counting shortcut: a loop whose passes cost the same runs once and is charged in full.

import Std.ResourceEstimation.RepeatEstimates;

/// # Summary
/// Cuts `start .. stop - 1` into slices of `width`, as (first, last, times to charge it).
/// With `shortcut`, the first slice stands for all full ones; a short last one stays apart.
function Slices(shortcut : Bool, start : Int, stop : Int, width : Int) : (Int, Int, Int)[] {
    let full = stop > start ? (stop - start) / width | 0;
    mutable slices = [];
    if shortcut and full > 0 {
        slices += [(start, start + width - 1, full)];
    } else {
        for index in 0..full - 1 {
            slices += [(start + index * width, start + (index + 1) * width - 1, 1)];
        }
    }
    if start + full * width < stop {
        slices += [(start + full * width, stop - 1, 1)];
    }
    slices
}

/// # Summary
/// In a `within` block, charges the `apply` block `times` times. It applies no gate.
operation Charge(times : Int) : Unit is Adj {
    // RepeatEstimates(1) would charge a rotation too many.
    if times > 1 {
        RepeatEstimates(times);
    }
}
