namespace FracNative.Space;

/// <summary>Checks the shape of an option string, because PETSc passes over a stray word in silence.</summary>
internal static class PetscOptions
{
    public const string Key = "solver.petsc";

    public static Warning WithoutPetsc =>
        Unused($"{Key} had no effect, since the back end is SuiteSparse. Set solver.backend = \"petsc\".");

    /// <summary>The options on one line, which is how PETSc reads them.</summary>
    public static string Normalize(string? options)
    {
        List<string> words = Words(options ?? "");
        for (int i = 0; i < words.Count; i++)
        {
            if (!IsName(words[i]) && (i == 0 || !IsName(words[i - 1])))
            {
                throw new InvalidInputException(Key, $"'{words[i]}' is neither an option nor the value of one. "
                    + "Options start with one dash, as in \"-ksp_type cg -pc_type gamg\".");
            }

            if (IsName(words[i]) && words[i].Contains('=', StringComparison.Ordinal))
            {
                throw new InvalidInputException(Key, $"write a space in place of the '=' in '{words[i]}'.");
            }
        }

        return string.Join(' ', words);
    }

    public static Warning Unread(string[] names) => Unused(
        $"PETSc did not read {string.Join(", ", names)}, so {(names.Length > 1 ? "they" : "it")} had no effect. "
            + $"Check the spelling in {Key} or PETSC_OPTIONS; -ksp_view shows the solver and its prefixes."
            + (names.Contains("-mat_type") ? " The type of the matrices cannot be chosen." : ""));

    private static Warning Unused(string text) => new Warning("petsc_option_unused", text);

    private static bool IsName(string word) => word is ['-', char first, ..] && char.IsAsciiLetter(first);

    private static List<string> Words(string text)
    {
        List<string> words = [];
        bool quoted = false;
        for (int start = 0, end = 0; end <= text.Length; end++)
        {
            if (end < text.Length && (quoted || !(char.IsWhiteSpace(text[end]) || char.IsControl(text[end]))))
            {
                quoted ^= text[end] == '"';
                continue;
            }

            if (end > start)
            {
                words.Add(text[start..end]);
            }

            start = end + 1;
        }

        return quoted ? throw new InvalidInputException(Key, "a quotation mark is not closed.") : words;
    }
}
