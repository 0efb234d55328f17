// The old global forms work without any `use`, and mix with the methods of the same stream.
//> args: lsIterationLimit=300000
//> engines: auto local
function input() {
    src = openRead("ads.txt");
    readln(src);
    spots = readInt(src);
    budget = src.readInt();
    readln(src);
    for [k in 1..spots] {
        local parts = readln(src).split();
        if (count(parts) != 2) error("two fields expected");
        fee[k] = toInt(parts[0]);
        reach[k] = toDouble(parts[1]);
    }
}
function model() {
    buy[1..spots] <- bool();
    constraint sum[k in 1..spots](fee[k] * buy[k]) <= budget;
    seen <- sum[k in 1..spots](reach[k] * buy[k]);
    maximize seen;
}
function output() {
    dest = openWrite("plan.txt");
    println(dest, "this goes to the file");
    println("reach " + getValue(seen));
}
//> out: reach 25.75
