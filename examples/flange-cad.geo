// Draws flange.step, in millimetres:  gmsh flange-cad.geo -0 -o flange.step
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 8, 40};    // the plate
Cylinder(2) = {0, 0, 0, 0, 0, 36, 18};   // the neck
Cylinder(3) = {0, 0, 0, 0, 0, 36, 10};   // the bore
Cylinder(4) = {29, 0, 0, 0, 0, 8, 4};    // two bolt holes
Cylinder(5) = {-29, 0, 0, 0, 0, 8, 4};
BooleanUnion(6) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
BooleanDifference(7) = { Volume{6}; Delete; }{ Volume{3, 4, 5}; Delete; };
