// The same map, written one cell at a time.
function main() {
    n = 1500;
    x[i in 0...n] = 37 * i % 1009;
    y[i in 0...n] = 53 * i % 1013;
    for [i in 0...n][j in 0...n] {
        d[i][j] = round(sqrt(pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2)));
    }
    println(d[1][n - 1]);
}
