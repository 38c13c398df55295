using System.Text.Json;

namespace NormBound.Tests.Cli;

/// <summary><c>theta</c>, <c>risk</c> and <c>verify</c>.</summary>
public class VerificationTests
{
    [Fact]
    public async Task Theta_prints_the_table()
    {
        Tool json = await Tool.Run("theta --json");
        JsonElement[] rows = [.. json.Succeeded().Json.EnumerateArray()];
        Assert.Equal(4, rows.Length);
        foreach ((JsonElement row, Reference.Row expected) in rows.Zip(Reference.Table("theta")))
        {
            foreach (string key in new[] { "delta", "sharp", "floor", "theorem", "published", "vanilla", "dixon" })
            {
                string column = key == "published" ? "published_counterbalance" : key;
                Expect.Close(expected[column], row.GetProperty(key).GetDouble(), 1e-6, key);
            }
        }

        foreach (Reference.Row expected in Reference.Table("deflated").Where(row => row["delta"] == 0.05).Take(3))
        {
            string quantity = expected.Text("quantity");
            string key = quantity switch { "theta" => "deflated", "floor" => "deflated_floor", _ => quantity };
            Expect.Close(expected["value"], rows[1].GetProperty(key).GetDouble(), 1e-6, key);
        }

        Tool text = await Tool.Run("theta --delta 0.05 --delta 1e-6");
        const string Table = @"published \(unsafe\)[\s\S]*0\.05 +1\.607252 +1\.607131[\s\S]*1e-6 +57\.736 .* - ";
        Assert.Matches(Table, text.Output);
    }

    [Fact]
    public async Task Risk_prints_the_risk_beside_the_effective_rank_and_the_bound()
    {
        Tool text = await Tool.Run("risk --spectrum 2x100,100 --theta 2.46");
        Assert.Matches(@"risk +0\.0128835.*\s+effective rank +1\.04 .*\s+theorem's bound +0\.01765", text.Output);

        Tool json = await Tool.Run("risk --spectrum 1,0.3 --theta 2.17 --method vanilla --json");
        Expect.Close(0.0189097006, json.Number("probability"), 1e-7);
    }

    /// <summary>The risk is 0.0309, and the range is seven standard errors on either side.</summary>
    [Fact]
    public async Task The_risk_of_deflated_is_said_to_be_sampled_and_its_seed_repeats_it()
    {
        const string Command = "risk --method deflated --spectrum 1,0.3 --theta 1.674503 --draws 20000";
        Tool fresh = await Tool.Run($"{Command} --json");
        Assert.True(fresh.Json.GetProperty("sampled").GetBoolean());
        Assert.InRange(fresh.Number("error"), 1e-4, 2e-4);
        Assert.InRange(fresh.Number("probability"), 0.0296, 0.0322);

        long seed = fresh.Json.GetProperty("seed").GetInt64();
        Assert.Equal(fresh.Output, (await Tool.Run($"{Command} --json --seed {seed}")).Output);
        Tool text = await Tool.Run($"{Command} --seed {seed}");
        Assert.Matches($@"standard error +0\.0001\d+ .*from 20000 samples.*\s+seed +{seed}", text.Output);
        Assert.Equal("", text.Errors);

        Tool rare = await Tool.Run("risk --method deflated --spectrum 1,0.5x10 --theta 6 --draws 1000");
        Assert.Contains("unreliable", rare.Succeeded().Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("estimate plain.csv --method deflated --products 6", "drop --method")]
    [InlineData("risk --theta 2 --spectrum 1,-2", "'-2' at character 3")]
    [InlineData("risk --theta 2 --spectrum 0x5", "all zero")]
    [InlineData("risk --spectrum 1", "--theta")]
    [InlineData("risk --spectrum 1 --theta 2 --method lanczos", "--method must be")]
    [InlineData("theta --delta 0.1 --delta 1", "not '1'")]
    [InlineData("verify --theta 2", "exactly one --delta")]
    [InlineData("verify --calibration published --delta 0.02", "published table")]
    public async Task Bad_usage_exits_2(string arguments, string cause)
    {
        Tool run = await Tool.Run(arguments);
        run.Refused(cause);
    }

    [Fact]
    public async Task The_sharp_calibration_passes_a_search_that_comes_within_one_percent()
    {
        Tool run = await Tool.Run($"verify --delta 0.1 --delta 1e-8 --json --seed {Gate.SeedFor()}");
        run.Succeeded();
        JsonElement[] worst = [.. run.Json.GetProperty("worst").EnumerateArray()];
        Assert.True(run.Json.GetProperty("passed").GetBoolean());
        Assert.Equal(8, worst.Length);
        Assert.Contains("not a proof", run.Json.GetProperty("note").GetString(), StringComparison.Ordinal);

        foreach (JsonElement found in worst)
        {
            double delta = found.GetProperty("delta").GetDouble();
            bool isCounterbalance = found.GetProperty("method").GetString() == "counterbalance";
            double leastShare = isCounterbalance ? 0.99 : 0.84;
            Assert.InRange(found.GetProperty("probability").GetDouble(), leastShare * delta, delta);

            bool wasSampled = found.GetProperty("draws").GetInt64() > 0;
            Assert.Equal(delta == 0.1, wasSampled);
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_published_table_is_refuted_with_commands_that_repeat_it()
    {
        Tool run = await Tool.Run($"verify --calibration published --method counterbalance --seed {Gate.SeedFor()}");
        string[] commands = SuggestedCommands(run.Output);
        Assert.Equal(1, run.ExitCode);
        Assert.Equal(4, commands.Length);

        foreach ((string command, double delta) in commands.Zip(Theta.PublishedDeltas))
        {
            Tool repeated = await Tool.Run(command + " --json");
            Assert.InRange(repeated.Number("probability"), 1.04 * delta, 1.5 * delta);
        }
    }

    [Theory]
    [InlineData("1.605", 1, "Refuted")]
    [InlineData("1.61", 0, "A pass is a search")]
    [Trait("Speed", "Slow")]
    public async Task A_users_own_constant_is_checked(string theta, int exitCode, string verdict)
    {
        Tool run = await Tool.Run($"verify --theta {theta} --delta 0.05 --seed {Gate.SeedFor(theta)}");
        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(verdict, run.Output, StringComparison.Ordinal);
    }

    /// <summary>The arguments of each indented line of the output that calls the tool.</summary>
    private static string[] SuggestedCommands(string output)
    {
        const string Prefix = "  normbound ";
        return output.Split('\n')
            .Where(line => line.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(line => line[Prefix.Length..].TrimEnd())
            .ToArray();
    }
}
