pragma circom 2.2.0;

include "interval.circom";

// Shows low <= value <= high or, with `differs` set, that value is present and is not low.
// Equality is the interval low = high. An absent claim is 0 and the bounds of a condition are at least 1.
template Comparison() {
    signal input value;
    signal input low;
    signal input high;
    signal input differs;

    // It shares a word of the query with other flags, which a larger number would overwrite.
    differs * (differs - 1) === 0;

    // Under `differs` the interval is tried on its own lower bound.
    InInterval(64)(value + differs * (low - value), low, high);

    // The product has an inverse only if the value is neither absent nor equal to `low`.
    signal product <== value * (value - low);
    signal inverse <-- differs == 1 && product != 0 ? 1 / product : 0;
    product * inverse === differs;
    // Leaves no free wire when the inverse is not needed.
    inverse * (1 - differs) === 0;
}
