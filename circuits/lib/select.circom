pragma circom 2.2.0;

// Picks at most one of n options.
// `position` counts from 1. With no option picked, `value`, `position` and `used` are all 0.
template Select(n) {
    signal input options[n];
    signal input selector[n];
    signal output value;
    signal output position;
    signal output used;

    signal picked[n];
    var sum = 0;
    var weighted = 0;
    var count = 0;
    for (var i = 0; i < n; i++) {
        // Any other weight would blend options into a value that is none of them.
        selector[i] * (selector[i] - 1) === 0;
        picked[i] <== selector[i] * options[i];
        sum += picked[i];
        weighted += selector[i] * (i + 1);
        count += selector[i];
    }
    // Two picks would add their values, and their positions would pass for a third.
    count * (count - 1) === 0;

    value <== sum;
    position <== weighted;
    used <== count;
}
