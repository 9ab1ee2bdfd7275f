using System.Globalization;

namespace FracNative.Foundation;

/// <summary>
/// Reads a formula by recursive descent. Building this grammar from parser combinators takes as long as starting
/// the runtime, which small solves cannot afford.
/// <code>
/// formula    = either [ "?" formula ":" formula | "if" either "else" formula ]
/// either     = both { ("or" | "||" | "|") both }
/// both       = negation { ("and" | "&amp;&amp;" | "&amp;") negation }
/// negation   = "not" negation | comparison
/// comparison = sum [ ("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=" | "~=") sum ]
/// sum        = product { ("+" | "-") product }
/// product    = signed { ("*" | "/" | "%" | ".*" | "./") signed }
/// signed     = ("+" | "-" | "!" | "~") signed | atom [ ("^" | "**" | ".^") signed ]
/// atom       = number | name | "x[" digit "]" | name "(" formula { "," formula } ")" | "(" formula ")"
/// </code>
/// </summary>
internal sealed class FormulaParser(
    string formula, IReadOnlyDictionary<string, Field>? constants, List<string>? inputs = null)
{
    private const string DecimalCommaCure = "write decimals with a point, as in 1.5";

    private readonly FormulaScanner scanner = new(formula);
    private readonly ExpressionPool pool = new();
    private int nesting;

    // Whether x is a vector, as in FEniCS; null until it is used.
    private bool? indexesX;

    private bool AtComparison => scanner.Text is "<" or "<=" or ">" or ">=" or "==" or "!=" or "~=";

    public Expression Parse()
    {
        scanner.Advance();
        if (scanner.Kind == TokenKind.End)
        {
            throw new InvalidInputException(null, "the formula is empty; write a number or a formula such as x*(1-x)");
        }

        Expression root = Formula();
        return scanner.Kind == TokenKind.End ? root : throw Unexpected();
    }

    private Expression Formula()
    {
        Expression first = Either();
        int start = scanner.Start;
        if (!scanner.Take("?") && !scanner.Take("if"))
        {
            return first;
        }

        bool isPython = scanner.Previous == "if";
        Descend();
        Expression second = isPython ? Either() : Formula();
        Expression otherwise = scanner.Take(isPython ? "else" : ":")
            ? Formula()
            : throw scanner.Error(start, "a choice needs both branches; write if(condition, a, b)");
        nesting--;
        return pool.Make(Operation.If, isPython ? second : first, isPython ? first : second, otherwise);
    }

    private Expression Either() => Joined(["or", "||", "|"], Both, DerivedFunctions.Or);

    private Expression Both() => Joined(["and", "&&", "&"], Negation, DerivedFunctions.And);

    private Expression Joined(
        string[] signs, Func<Expression> operand, Func<ExpressionPool, Expression, Expression, Expression> join)
    {
        Expression result = operand();
        while (signs.Contains(scanner.Text))
        {
            (string, int) sign = TakeSign();
            result = join(pool, Condition(result, sign), Condition(operand(), sign));
        }

        return result;
    }

    private Expression Negation()
    {
        if (scanner.Text != "not" || constants?.ContainsKey("not") == true)
        {
            return Comparison();
        }

        (string, int) sign = TakeSign();
        Descend();
        Expression result = DerivedFunctions.Not(pool, Condition(Negation(), sign));
        nesting--;
        return result;
    }

    private (string Text, int Start) TakeSign()
    {
        (string, int) sign = (scanner.Text, scanner.Start);
        scanner.Advance();
        return sign;
    }

    // On other numbers the languages disagree: 2 and 3 is 3 in Python, 2 & 3 is 2 in NumPy and 1 in MATLAB.
    private Expression Condition(Expression operand, (string Text, int Start) sign) =>
        DerivedFunctions.IsCondition(operand) ? operand : throw scanner.Error(
            sign.Start,
            $"'{sign.Text}' takes conditions such as (x < 1); bracket it with them, and write a != 0 for a number");

    private Expression Comparison()
    {
        Expression left = Sum();
        if (!AtComparison)
        {
            return left;
        }

        string symbol = TakeSign().Text;
        Expression right = Sum();
        if (AtComparison)
        {
            throw scanner.Error(scanner.Start, "comparisons do not chain; for a < b < c write (a < b)*(b < c)");
        }

        return symbol switch
        {
            "<" => pool.Make(Operation.Less, left, right),
            ">" => pool.Make(Operation.Less, right, left),
            "<=" => pool.Make(Operation.LessOrEqual, left, right),
            ">=" => pool.Make(Operation.LessOrEqual, right, left),
            "==" => pool.Make(Operation.Equal, left, right),
            _ => pool.Make(Operation.NotEqual, left, right),
        };
    }

    private Expression Sum()
    {
        Expression sum = Product();
        while (scanner.Take("+") || scanner.Take("-"))
        {
            sum = pool.Make(scanner.Previous == "+" ? Operation.Add : Operation.Subtract, sum, Product());
        }

        return sum;
    }

    private Expression Product()
    {
        Expression product = Signed();
        while (scanner.Text is "*" or "/" or ".*" or "./" or "%")
        {
            char sign = TakeSign().Text[^1];
            product = sign == '%'
                ? DerivedFunctions.Modulo(pool, product, Signed())
                : pool.Make(sign == '*' ? Operation.Multiply : Operation.Divide, product, Signed());
        }

        return product;
    }

    /// <param name="power">The sign of the power whose exponent this is, if any.</param>
    private Expression Signed(string? power = null)
    {
        Descend();
        (string, int) sign = (scanner.Text, scanner.Start);
        Expression result = scanner.Take("-") ? pool.Make(Operation.Negate, Signed(power))
            : scanner.Take("+") ? Signed(power)
            : scanner.Take("!") || scanner.Take("~") ? DerivedFunctions.Not(pool, Condition(Signed(power), sign))
            : Power(power);
        nesting--;
        return result;
    }

    // Every recursion passes through here.
    private void Descend()
    {
        if (nesting++ > Limits.FormulaNesting)
        {
            throw scanner.Error(scanner.Start, $"nested more than {Limits.FormulaNesting} levels deep, which is the "
                + "limit; remove brackets, or write nested ifs as a sum of (condition)*value");
        }
    }

    private Expression Power(string? outer)
    {
        Expression atom = Atom();
        if (scanner.Text is not ("^" or "**" or ".^"))
        {
            return atom;
        }

        (string sign, int start) = TakeSign();
        return outer is not null && (outer == ".^" || sign == ".^")
            ? throw scanner.Error(start, "MATLAB reads a.^b.^c from the left, others from the right; add brackets")
            : pool.Make(Operation.Power, atom, Signed(sign));
    }

    private Expression Atom()
    {
        (TokenKind kind, string text, int start) = (scanner.Kind, scanner.Text, scanner.Start);
        if (kind is not (TokenKind.Number or TokenKind.Name) && text != "(")
        {
            string place = kind == TokenKind.End ? $"after '{scanner.Previous}'" : $"before '{text}'";
            string cure = text is "|" or "[" or "]"
                ? $"write {Hints.Rewrite(text)}"
                : "put a number, a name or a bracket there";
            throw scanner.Error(start, $"a value is missing {place}; {cure}");
        }

        scanner.Advance();
        if (kind == TokenKind.Name)
        {
            return Name(text, start);
        }

        if (kind == TokenKind.Number)
        {
            double value = double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            return double.IsFinite(value)
                ? pool.Number(value)
                : throw scanner.Error(start, "this number is too large; the largest is about 1.8e308");
        }

        Expression inner = Formula();
        Close(start);
        return inner;
    }

    private Expression Name(string name, int start)
    {
        if (name.AsSpan().LastIndexOfAny('.', ':') is > 0 and int last)
        {
            return Qualified(name[..last].TrimEnd(':'), name[(last + 1)..], start);
        }

        bool isCalled = scanner.Text == "(";
        Field? constant = constants?.GetValueOrDefault(name);
        if (isCalled && Vocabulary.Function(name) is { } function)
        {
            // With a constant k1, k1(1 - x) is more likely a product than a Bessel function.
            return constant is null || function.Arity > 1 || Vocabulary.Basic.Contains(function)
                ? Call(function, start)
                : throw scanner.Error(start, $"'{name}' is both a constant and a function; write {name}*( for a "
                    + "product, or rename the constant");
        }

        if (constant is not null)
        {
            return constant is OrderField varying ? pool.Import(varying.Root) : pool.Number(constant.At(default));
        }

        if (inputs?.IndexOf(name) is >= 0 and int input)
        {
            return pool.Input(input);
        }

        if (name is "nx" or "ny" or "nz")
        {
            throw scanner.Error(start, $"unknown name '{name}'; only a probe with the key boundary has a normal");
        }

        return name == "x" ? Coordinate(start) : Vocabulary.Variable(name, pool) ?? throw Unknown(name, start);
    }

    private Expression Qualified(string module, string name, int start)
    {
        if (!Vocabulary.IsModule(module))
        {
            throw scanner.Error(start, $"unknown module '{module}'; write the name alone, and * for a product");
        }

        if (scanner.Text != "(")
        {
            return Vocabulary.Constant(name) is { } value ? pool.Number(value) : throw scanner.Error(
                start, $"of the constants of {module}, only pi and e are known; a function needs its brackets");
        }

        return module is "np" or "numpy" && name is "min" or "max"
            ? throw scanner.Error(start, $"{module}.{name} runs over a whole array; to compare, write {name}(a, b)")
            : Call(Vocabulary.Function(name) ?? throw Unknown(name, start), start);
    }

    private Expression Coordinate(int start)
    {
        bool indexed = scanner.Take("[");
        if (indexed != (indexesX ??= indexed))
        {
            throw scanner.Error(start, "x is both a vector and a number here; write x, y, z or x[0], x[1], x[2]");
        }

        if (!indexed)
        {
            return pool.Make(Operation.X);
        }

        string index = TakeSign().Text;
        return index is "0" or "1" or "2" && scanner.Take("]")
            ? pool.Make(Operation.X + (index[0] - '0'))
            : throw scanner.Error(start, "the coordinates are x[0], x[1] and x[2]; write a product as x*(...)");
    }

    private InvalidInputException Unknown(string name, int start) => scanner.Error(
        start,
        Vocabulary.Function(name) is { } function
            ? $"'{name}' is a function; write {function.Usage}, or define '{name}' under [constants]"
            : name == "lambda" && scanner.Kind == TokenKind.Name ? $"write {Hints.Rewrite("@")}"
            : $"unknown name '{name}'; {Hints.OnName(name, scanner.Text == "(", constants?.Keys ?? [])}"
                + (inputs is [not "u", ..] or { Count: > 7 }
                    ? ". The species are "
                        + string.Join(", ", inputs.Chunk(4).Take(inputs.Count / 4).Select(of => of[0]))
                    : inputs is ["u", ..] ? ". The solution is u" : ""));

    private Expression Call(BuiltInFunction function, int start)
    {
        int opening = scanner.Start;
        scanner.Advance();
        var arguments = new List<Expression>();
        bool hasDecimalComma = false;
        while (scanner.Text != ")" || arguments.Count > 0)
        {
            arguments.Add(Formula());
            hasDecimalComma |= scanner.AtDecimalComma;
            if (!scanner.Take(","))
            {
                break;
            }
        }

        Close(opening);
        if (function.Operation == Operation.MittagLeffler
            && arguments is [{ IsNumber: true, Value: <= 0 or > 2 }, _, _] or [_, { IsNumber: true, Value: <= 0 }, _])
        {
            throw scanner.Error(start, $"in {function.Usage}, choose alpha in (0, 2] and mu above 0");
        }

        if (function.Name is "heaviside" or "Heaviside" && arguments.Count == 1)
        {
            arguments.Add(pool.Number(0.5));
        }

        if (arguments.Count == function.Arity)
        {
            return function.Make(pool, [.. arguments]);
        }

        if (arguments.Count > function.Arity && function.Operation is Operation.Min or Operation.Max)
        {
            return hasDecimalComma
                ? throw scanner.Error(start, $"a comma between digits is ambiguous; {DecimalCommaCure}, or add a space")
                : arguments.Aggregate((left, right) => function.Make(pool, [left, right]));
        }

        bool commaIsLikelyCause = hasDecimalComma && arguments.Count > function.Arity;
        string cure = commaIsLikelyCause ? DecimalCommaCure
            : function.Name == "beta" ? $"write {function.Usage} for Euler's function, or beta*( for a product"
            : $"write {function.Usage}";
        string noun = function.Arity == 1 ? "argument" : "arguments";
        throw scanner.Error(start, $"{function.Name} takes {function.Arity} {noun}, not {arguments.Count}; {cure}");
    }

    private void Close(int opening)
    {
        if (!scanner.Take(")"))
        {
            throw scanner.Kind == TokenKind.End
                ? scanner.Error(opening, "this '(' is never closed; add a ')'")
                : Unexpected();
        }
    }

    /// <summary>Explains a token that follows a complete value.</summary>
    private InvalidInputException Unexpected() => scanner.Error(scanner.Start, scanner.Text switch
    {
        ")" => "this ')' closes nothing; remove it or add a '('",
        "," when scanner.AtDecimalComma => DecimalCommaCure,
        "," => "a comma only separates the arguments of a function; remove it",
        "[" or "]" or ":" or "!" or "//" =>
            $"'{scanner.Text}' has no meaning here; write {Hints.Rewrite(scanner.Text)}",
        "~" or "not" or "else" => $"'{scanner.Text}' has no meaning after a value; check the brackets",
        "(" when scanner.Previous == "x" => "an operator is missing; for a product write x*(, and for MATLAB's x(1), "
            + "x(2), x(3) write x, y, z",
        _ => $"an operator is missing; for a product write {scanner.Previous}*{scanner.Text}",
    });
}
