// The bucket of greatest volume that a given area of sheet makes.
function model() {
    pi = 3.14159265358979;
    top <- float(0, 1);
    bottom <- float(0, 1);
    height <- float(0, 1);
    side <- sqrt(pow(top - bottom, 2) + pow(height, 2));
    constraint pi * pow(bottom, 2) + pi * (top + bottom) * side == pi;
    maximize pi * height / 3 * (pow(top, 2) + top * bottom + pow(bottom, 2));
}
