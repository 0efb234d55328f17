// Values behind one-hot rows, tied by hard equalities.
function model() {
    n = 6;
    x[0...n * n][1..n * n] <- bool();
    for [cell in 0...n * n] {
        constraint sum[v in 1..n * n](x[cell][v]) == 1;
        value[cell] <- sum[v in 1..n * n](v * x[cell][v]);
    }
    for [v in 1..n * n] constraint sum[cell in 0...n * n](x[cell][v]) == 1;
    total = round(n * (n * n + 1) / 2);
    for [i in 0...n] {
        constraint sum[j in 0...n](value[n * i + j]) == total;
        constraint sum[j in 0...n](value[n * j + i]) == total;
    }
    constraint sum[i in 0...n](value[n * i + i]) == total;
    constraint sum[i in 0...n](value[n * i + n - 1 - i]) == total;
    maximize value[0] * value[n * n - 1];
}
