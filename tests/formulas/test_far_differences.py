from zseq import ZVector, equal, solve


def test_terms_that_cancel_are_not_computed():
    fib = solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")
    for far in (10**12, -(10**12)):
        assert not equal(fib, fib + ZVector.unit(far))
    unit = ZVector.unit(10**5)
    assert equal(2 * (fib + unit), fib + 2 * unit + fib)


def test_a_far_change_where_both_are_undefined_is_no_difference():
    x = solve("a(n) = 2a(n-1) for n >= 1, a(0) = 1")
    assert equal(x, x + ZVector.unit(-(10**6)))
