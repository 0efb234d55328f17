// Builds, without solving it, a model of 500,000 booleans in 5,000 one-hot rows.
use hexaly;

function main() {
    with (opt = hexaly.create()) {
        x[i in 0...5000][j in 0...100] <- bool();
        for [i in 0...5000] constraint sum[j in 0...100](x[i][j]) == 1;
        minimize sum[i in 0...5000][j in 0...100]((2 + (i + j) % 7) * x[i][j]);
        opt.model.close();
        println(opt.model.nbConstraints);
    }
}
