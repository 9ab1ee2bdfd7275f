using System.Runtime.CompilerServices;

namespace FracNative.Foundation;

/// <summary>Points as vectors.</summary>
internal static class PointAlgebra
{
    extension(Point a)
    {
        public double Length => Math.Sqrt(a.Dot(a));

        public double LargestCoordinate => Math.Max(Math.Abs(a.X), Math.Max(Math.Abs(a.Y), Math.Abs(a.Z)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Point operator +(Point p, Point q) => new(p.X + q.X, p.Y + q.Y, p.Z + q.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Point operator -(Point p, Point q) => new(p.X - q.X, p.Y - q.Y, p.Z - q.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Point operator *(double factor, Point p) => new(factor * p.X, factor * p.Y, factor * p.Z);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Dot(Point b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Point Cross(Point b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

        /// <summary>x, y or z, by its index.</summary>
        public double Along(int axis) => axis == 0 ? a.X : axis == 1 ? a.Y : a.Z;

        /// <summary>The point with one coordinate changed.</summary>
        public Point With(int axis, double value) =>
            new(axis == 0 ? value : a.X, axis == 1 ? value : a.Y, axis == 2 ? value : a.Z);

        public double AngleTo(Point b) => Math.Atan2(a.Cross(b).Length, a.Dot(b));
    }
}
