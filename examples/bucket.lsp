// The bucket of greatest volume that can be made from a disc of radius 1.
// Three floats under a curved equality.
use math;

function model() {
    top <- float(0, 1);
    bottom <- float(0, 1);
    height <- float(0, 1);

    side <- sqrt(pow(top - bottom, 2) + pow(height, 2));
    constraint pow(bottom, 2) + (top + bottom) * side == 1;

    volume <- math.PI * height / 3 * (pow(top, 2) + top * bottom + pow(bottom, 2));
    maximize volume;
}

function param() {
    if (lsTimeLimit == nil) lsTimeLimit = 2;
}

function output() {
    println("radii ", top.value, " and ", bottom.value, ", height ", height.value);
    println("volume ", volume.value);
}
