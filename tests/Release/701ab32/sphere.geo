// The surface of the unit sphere, for sphere.toml.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Delete { Volume{1}; }
Physical Surface("sphere") = {1};
