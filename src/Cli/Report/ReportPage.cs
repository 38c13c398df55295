using System.Net;
using System.Text;
using NormBound.Verification;
using NormBound.Verification.Experiments;

namespace NormBound.Cli.Report;

/// <summary>index.html, which stands alone: its style and its figures are inline, and it has no script.</summary>
internal sealed class ReportPage
{
    private const string Title = "The Counterbalance estimator, reproduced";

    private readonly Reproduction results;
    private readonly List<Figure> figures = [];

    public ReportPage(Reproduction results)
    {
        this.results = results;
        Html = Document().ReplaceLineEndings("\n");
    }

    public string Html { get; }

    /// <summary>The page's figures, in the order of their numbers.</summary>
    public IReadOnlyList<Figure> Figures => figures;

    private string Document() => $"""
        <!DOCTYPE html>
        <html lang="en">
        {Head()}
        <body>
        <main>
        {Heading()}

        {FindingsSection()}

        {ThetaSection()}
        {CounterexampleSection()}
        {TheoremSection()}
        {RiskAndErrorSection()}
        {DensitiesSection()}
        {DeflatedSection()}
        {OpenProblemSection()}
        {MoreProductsSection()}
        {SingularValuesSection()}
        {RealOperatorsSection()}</main>
        </body>
        </html>

        """;

    private static string Head() => $"""
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Title}</title>
        <style>
        {StyleSheet()}</style>
        </head>
        """;

    private string Heading() => $"""
        <h1>{Title}</h1>
        <p class="source">The experiments of Naumov, Rakhuba, Ryapolov and Samsonov,
        <cite>On the upper bounds for the matrix spectral norm</cite> (arXiv 2506.15660), redone by
        <code>normbound reproduce --out DIR --samples {results.Samples} --seed {results.Seed}</code>.</p>
        """;

    private string FindingsSection()
    {
        IEnumerable<string> items = Findings.Of(results)
            .Select(finding => $"<li><strong>{finding.Claim}</strong> {finding.Evidence}</li>\n");
        return $"""
            <h2>Findings</h2>
            <ul class="findings">
            {string.Concat(items)}</ul>
            <p>Each estimator multiplies a statistic of a few random products by a factor θ.
            Its <em>risk</em> on a matrix is the chance that the result is below the norm,
            and it promises a risk of at most δ on every matrix.
            The <em>effective rank</em> ρ is the sum of the squared singular values over the largest.
            <em>Deflated</em> and <em>Lanczos</em> are NormBound's own, and not in the paper.</p>
            """;
    }

    private string ThetaSection() => $"""
        <h2>The table of θ</h2>
        <p>The true worst risk of Counterbalance lies between the two middle columns:
        the exact risk on the worst spectrum of one large value over a million equal small ones,
        and the bound that is proved for every matrix.
        <em>Theorem</em> is the least θ that the paper's theorem justifies, <em>sharp</em> is NormBound's default,
        and no θ below the <em>floor</em> can work.
        The last two rows for each δ are those of the deflated estimator,
        whose worst risk found is the limit over ever more small values.</p>
        {Tables.Thetas(results)}
        """;

    private string CounterexampleSection() => $"""
        <h2>The counterexample</h2>
        <p>One singular value of 1 over {TheoryChecks.CounterexampleRepeats} equal small ones.
        These curves are integrals, with no sampling error.</p>
        {Gallery(results.Counterexamples.Select(CounterexampleFigure.Draw))}
        """;

    private string TheoremSection() => $"""
        <h2>The theorem</h2>
        {Gallery([TheoremFigure.Draw(results.Theorem)])}
        """;

    private string RiskAndErrorSection() => $"""
        <h2>Risk and mean relative error</h2>
        <p>Three products at δ = {Contender.Delta}, with standard errors.
        A figure of the paper is <mark>marked</mark> if ours, give or take three standard errors,
        neither rounds nor truncates to it. Nothing was tuned to match.
        The paper calls its mean errors absolute, but they are relative to the norm.
        It prints the Hilbert matrix as 1/(i + j), but its results belong to 1/(i + j − 1), which we use.
        Its convolution kernel is unknown, so that matrix matches in kind only:
        ours is {TestMatrix.Kernel}, on a 28 × 28 image with padding 1.</p>
        {Tables.Comparisons(results)}
        """;

    private string DensitiesSection()
    {
        TestMatrix rankTwo = results.Matrices.Single(matrix => matrix.Id == "rank-2");
        List<Figure> densities =
        [
            DensityFigure.DrawWithOracleTheta(results, rankTwo),
            DensityFigure.Draw(results, rankTwo),
        ];
        foreach (Convergence convergence in results.Convergences)
            densities.Add(DensityFigure.Draw(results, convergence.Matrix));

        return $"""
            <h2>Densities of the estimates</h2>
            <p>Three products at δ = {Contender.Delta}. Counterbalance has the sharp θ unless the oracle's is named.</p>
            {Gallery(densities)}
            """;
    }

    private string DeflatedSection() => $"""
        <h2>Where deflating wins, and where it loses</h2>
        <p>Counterbalance counts the direction of Ax₁ twice. The deflated estimator takes it out of Ax₂ first:
        with R = ‖AᵀAx₁‖/‖Ax₁‖, and D the squared length of what is left of Ax₂, it returns θ·∛(R·(R² + 3D)).
        A ratio below 1 is a win for it, and a loss is <mark>marked</mark>.
        Taking the lesser of the two bounds would spend δ twice.</p>
        {Tables.DeflatedOverCounterbalance(results)}
        """;

    private string OpenProblemSection()
    {
        Frequency failures = results.OneVectorFailures;
        string theta = Digits.Up(OneVector.Theta(Contender.Delta), Digits.OfTheta);
        return $"""
            <h2>The paper's open problem</h2>
            <p>The paper asks what happens if one vector x serves both terms of Counterbalance, which saves a product.
            The statistic's square is then at least 2‖AᵀAx‖, so the risk is at most P(χ²₁ ≤ 1/(4θ⁴)),
            and one large value over many small ones attains that.
            At δ = {Contender.Delta} this gives θ = {theta}.
            On its worst spectrum with {VariantErrors.WorstRepeats:N0} small values,
            it was too low in {failures.Rate:F4} ± {failures.StandardError:F4} of {failures.Trials:N0} draws.
            So the variant is valid. But by the same inequality it is never below
            Dixon's bound from the same two products at the same δ, so it is never worth using.</p>
            {Tables.OneVector(results)}
            """;
    }

    private string MoreProductsSection() => $"""
        <h2>More products</h2>
        <p>Lines are means, and bands one standard deviation.
        A round is one product with A and then one with Aᵀ, for any number of vectors at once.
        Counterbalance and Dixon take one round whatever the budget, and Vanilla half of one.
        “Lanczos, 1 round” spends the same budget in the same round, on one start for every two products;
        “2 rounds” spends it twice. Plain “Lanczos” has one start, so every product waits for the one before.
        With 3k products Counterbalance and Dixon take the largest of k statistics,
        each calibrated at the k-th root of δ.
        Counterbalance stops at {Contender.Sharp.MostUsefulProducts()} products, where its θ has fallen to 1.
        The deflated estimator has no larger budgets.</p>
        {Gallery(results.Convergences.Select(ConvergenceFigure.Draw))}
        """;

    private string SingularValuesSection() => $"""
        <h2>Singular values</h2>
        <p>The rank-2 matrix has the singular values 1 and 0.3.</p>
        {Gallery(results.Convergences.Select(convergence => DecayFigure.Draw(convergence.Matrix)))}
        """;

    private string RealOperatorsSection()
    {
        int agreeing = results.Comparisons.Count(row => row.OperatorAgrees);
        return $"""
            <h2>The same on the real operators</h2>
            <p>The draws above come from the singular values, which is exact in distribution.
            As a check, the public estimators also ran on each operator itself, with fewer draws.
            {agreeing} of {results.Comparisons.Length} agree: their mean errors are within five standard errors,
            and the confidence intervals of their risks overlap.
            In the normal approximation, chance alone makes one run in 25,000 show a disagreement.</p>
            {Tables.RealOperators(results)}
            """;
    }

    /// <summary>Adds figures to <see cref="Figures"/>, which numbers them, and returns their HTML.</summary>
    private string Gallery(IEnumerable<Figure> added)
    {
        var html = new StringBuilder("<div class=\"figures\">\n");
        foreach (Figure figure in added)
        {
            figures.Add(figure);
            html.Append(Captioned(figure, number: figures.Count));
        }

        html.Append("</div>\n");
        return html.ToString();
    }

    private static string Captioned(Figure figure, int number)
    {
        string title = WebUtility.HtmlEncode(figure.Title);
        string caption = WebUtility.HtmlEncode(figure.Caption);
        return $"""
            <figure id="{figure.Id}">{figure.Svg}
            <figcaption><strong>{number}. {title}.</strong> {caption}</figcaption></figure>

            """;
    }

    private static string StyleSheet()
    {
        Stream resource = typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!;
        using var reader = new StreamReader(resource);
        return reader.ReadToEnd();
    }
}
