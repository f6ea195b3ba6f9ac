using Spingarn;

// Colonel Blotto: two sides split 6 and 5 regiments over three fields. Each field goes to the larger force, and what one
// side wins the other loses. Neither minimizes anything alone: an equilibrium is a zero of a monotone operator.
int[][] attacks = Splits(6), defences = Splits(5);
int rows = attacks.Length, columns = defences.Length, n = rows + columns;
double Payoff(int r, int c) => attacks[r].Zip(defences[c], (a, d) => Math.Sign(a - d)).Sum();

// For mixed strategies (p, q), the map (−Aq, A′p) is skew, and so monotone without being a gradient.
var skew = new double[n, n];
for (int r = 0; r < rows; r++)
{
    for (int c = 0; c < columns; c++)
    {
        (skew[r, rows + c], skew[rows + c, r]) = (-Payoff(r, c), Payoff(r, c));
    }
}

MonotoneOperator<double>[] game =
[
    MonotoneOperator.Product([MonotoneOperator.NormalCone(rows, new Simplex<double>()), MonotoneOperator.NormalCone(columns, new Simplex<double>())]),
    MonotoneOperator.Affine(skew, new double[n]),
];
var solver = new OperatorSplitting<double>(game, step: 0.2);
var x = new double[n];
InclusionResult result = solver.Solve(x);
CertificateReport report = CertificateChecker.Check(game, result.IsErgodic ? solver.GetErgodicCertificate() : solver.GetCertificate());
Console.WriteLine(result);
Console.WriteLine($"Certificate: {report}");

(double[] p, double[] q) = (x[..rows], x[rows..]);
Print("Attacker", attacks, p);
Print("Defender", defences, q);

// The independent check: against every pure reply, p wins at least `floor` and q loses at most `ceiling`.
double floor = Enumerable.Range(0, columns).Min(c => p.Select((chance, r) => chance * Payoff(r, c)).Sum());
double ceiling = Enumerable.Range(0, rows).Max(r => q.Select((chance, c) => chance * Payoff(r, c)).Sum());
bool holds = ceiling - floor < 1e-6 && new[] { p, q }.All(mix => mix.Min() >= 0 && Math.Abs(mix.Sum() - 1) < 1e-12);
Console.WriteLine($"By best replies, the game's value lies between {floor:F7} and {ceiling:F7}: {(holds ? "an" : "not an")} equilibrium.");
return holds && report.IsValid ? 0 : 1;

static int[][] Splits(int total) =>
    [.. from a in Enumerable.Range(0, total + 1) from b in Enumerable.Range(0, total - a + 1) select new[] { a, b, total - a - b }];

static void Print(string side, int[][] plans, double[] mix) =>
    Console.WriteLine($"{side}: {string.Join(", ", plans.Zip(mix).Where(pair => pair.Second > 1e-4).Select(pair => $"{string.Join('-', pair.First)} {pair.Second:P1}"))}");
