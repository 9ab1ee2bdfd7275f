using ClangSharp.Interop;
using static ClangSharp.Interop.CXTypeKind;

namespace BindingGenerator;

/// <summary>C names and types in C#.</summary>
internal static class CSharpNames
{
    private static readonly string[] Keywords =
    [
        "base", "bool", "byte", "checked", "class", "event", "fixed", "in", "interface", "internal", "is", "lock",
        "namespace", "new", "null", "object", "operator", "out", "params", "ref", "string", "this",
    ];

    public static string Pascal(string snakeCase) => string.Concat(snakeCase
        .Split('_', StringSplitOptions.RemoveEmptyEntries)
        .Select(word => char.ToUpperInvariant(word[0]) + word[1..].ToLowerInvariant()));

    public static string Camel(string snakeCase)
    {
        string name = char.ToLowerInvariant(snakeCase[0]) + Pascal(snakeCase)[1..];
        return Keywords.Contains(name) ? "@" + name : name;
    }

    /// <summary>Refuses types such as <c>long</c>, whose width differs between platforms.</summary>
    public static string TypeName(CXType declared)
    {
        CXType type = declared.CanonicalType;
        return type.kind switch
        {
            CXType_Void => "void",
            CXType_Char_S or CXType_UChar => "byte",
            CXType_SChar => "sbyte",
            CXType_Int => "int",
            CXType_UInt => "uint",
            CXType_LongLong => "long",
            CXType_ULongLong => "ulong",
            CXType_Float => "float",
            CXType_Double => "double",
            CXType_Enum or CXType_Record => Pascal(type.Declaration.Spelling.ToString()),
            CXType_Pointer when type.PointeeType.kind == CXType_FunctionProto => FunctionPointer(type.PointeeType),
            CXType_Pointer => TypeName(type.PointeeType) + "*",
            CXType_ConstantArray or CXType_IncompleteArray => TypeName(type.ArrayElementType) + "*",
            _ => throw new InvalidDataException($"A shim's header may not use the type {declared.Spelling}."),
        };
    }

    private static string FunctionPointer(CXType function)
    {
        var types = Enumerable.Range(0, function.NumArgTypes).Select(i => function.GetArgType((uint)i));
        return $"delegate* unmanaged[Cdecl]<{string.Join(", ", types.Append(function.ResultType).Select(TypeName))}>";
    }
}
