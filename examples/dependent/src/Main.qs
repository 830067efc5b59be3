import OneQuery.*;

/// One reading for base 11 modulo 15, whose order is 2.
operation Main() : Result[] {
    FindOrder(Windowed, SimplePlan(15L, 11L))
}

/// (x + y) mod 13, by one of the building blocks.
operation SumModulo13(x : Int, y : Int) : Int {
    use (xs, ys) = (Qubit[4], Qubit[4]);
    within {
        ApplyXorInPlace(x, xs);
    } apply {
        ApplyXorInPlace(y, ys);
        ModAdd(false, 13L, xs, ys);
    }
    MeasureInteger(ys)
}
