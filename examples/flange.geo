// A CAD file has no physical groups, so this script opens it and names the parts that flange.toml needs.
SetFactory("OpenCASCADE");
Merge "flange.step";
Physical Volume("body") = Volume{:};
Physical Surface("bore") = Surface In BoundingBox{-11, -11, -1, 11, 11, 37};
Mesh.MeshSizeFromCurvature = 12;   // elements around a circle
