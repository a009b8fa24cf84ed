pragma circom 2.2.0;

include "circomlib/circuits/bitify.circom";

// Shows low <= value <= high, for bounds up to 2^248 that the verifier chose and that are less than 2^bits apart.
//
// Both distances are held to `bits` bits, so their sum cannot wrap the field and equals high - low as an integer.
// That places `value` between the bounds with no range check on `value` itself, and rules out low > high.
template InInterval(bits) {
    assert(bits <= 248);

    signal input value;
    signal input low;
    signal input high;

    _ <== Num2Bits(bits)(value - low);
    _ <== Num2Bits(bits)(high - value);
}
