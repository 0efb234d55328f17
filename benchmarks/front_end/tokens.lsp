// Reads 750,000 tokens.
use io;

function main() {
    local file = io.openRead("tokens.txt");
    numbers[i in 0...750000] = file.readInt();
    println(numbers.count());
}
