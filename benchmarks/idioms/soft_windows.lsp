// Cars in sequence: each option may occur only so often in any window.
function model() {
    n = 120;
    classes = 12;
    has[c in 0...classes] = {c % 2 == 0, c % 3 != 0, c % 4 == 1, c % 5 == 2};
    most = {1, 2, 1, 1};
    window = {2, 3, 3, 5};
    x[0...n][0...classes] <- bool();
    for [p in 0...n] constraint sum[c in 0...classes](x[p][c]) == 1;
    for [c in 0...classes] constraint sum[p in 0...n](x[p][c]) == 10;
    y[o in 0...4][p in 0...n] <- or[c in 0...classes : has[c][o]](x[p][c]);
    minimize sum[o in 0...4][p in 0..n - window[o]](
            max(0, sum[k in 0...window[o]](y[o][p + k]) - most[o]));
}
