// A 2 × 1 plate with a round insert, for plate.toml.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.8, 0.5, 0, 0.3};

// Fusing makes the two materials share their nodes. The disk stays surface 2; the rest becomes surface 3.
BooleanFragments{ Surface{1, 2}; Delete; }{}

Physical Surface("insert") = {2};
Physical Surface("matrix") = {3};
Physical Curve("heated") = Curve In BoundingBox{-0.01, -0.01, -0.01, 0.01, 1.01, 0.01};
Physical Curve("cooled") = Curve In BoundingBox{1.99, -0.01, -0.01, 2.01, 1.01, 0.01};
