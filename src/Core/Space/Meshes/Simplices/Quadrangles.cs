using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Splits quadrangles along the shorter diagonal that lies inside them.</summary>
internal static class Quadrangles
{
    /// <param name="quadrangles">Four nodes each.</param>
    /// <param name="isPreferred">
    /// In place of their lengths, tells whether of the corners a, b, c, d the diagonal bd is the one to take.
    /// </param>
    public static int[] Split(
        double[] coordinates, int[] quadrangles, Func<int, int, int, int, bool>? isPreferred = null)
    {
        ReadOnlySpan<Point> points = SimplexGeometry.AsPoints(coordinates);
        var triangles = new List<int>(quadrangles.Length / 4 * 6);
        for (int start = 0; start < quadrangles.Length; start += 4)
        {
            // Going round from the lowest node splits every copy of a quadrangle alike.
            Span<int> q = quadrangles.AsSpan(start, 4);
            int lowest = q.IndexOf(Math.Min(Math.Min(q[0], q[1]), Math.Min(q[2], q[3])));
            (int a, int b, int c, int d) = (q[lowest], q[(lowest + 1) % 4], q[(lowest + 2) % 4], q[(lowest + 3) % 4]);
            if (a == b || b == c || c == d || d == a)
            {
                // Some programs store a triangle as a quadrangle with one corner twice.
                triangles.AddRange(a == b || b == c ? [a, c, d] : [a, b, c]);
                continue;
            }

            double first = Cost(points[a], points[b], points[c], points[d]);
            double second = Cost(points[b], points[c], points[d], points[a]);
            if (double.IsInfinity(first) && double.IsInfinity(second))
            {
                throw new InvalidDataException(
                    $"the quadrangle with the corners {points[a]}, {points[b]}, {points[c]}, {points[d]} "
                    + "crosses itself or has zero area. Fix the geometry there and mesh it again.");
            }

            // The margin keeps rounding from choosing between a rectangle's diagonals.
            bool isSecond = isPreferred is null || double.IsInfinity(first + second)
                ? second < 0.999 * first
                : isPreferred(a, b, c, d);
            triangles.AddRange(isSecond ? [b, c, d, b, d, a] : [a, b, c, a, c, d]);
        }

        return [.. triangles];
    }

    /// <summary>The length of the diagonal ac, or infinity unless b and d lie on opposite sides of it.</summary>
    private static double Cost(Point a, Point b, Point c, Point d)
    {
        bool inside = SimplexGeometry.Direction([a, b, c]).Dot(SimplexGeometry.Direction([a, c, d])) > 0
            && !SimplexGeometry.IsFlat([a, b, c])
            && !SimplexGeometry.IsFlat([a, c, d]);
        return inside ? (c - a).Length : double.PositiveInfinity;
    }
}
