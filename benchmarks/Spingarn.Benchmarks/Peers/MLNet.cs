using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Spingarn.Benchmarks.Peers;

/// <summary>ML.NET's L1 logistic trainer (OWL-QN), on cached data. It works in float and always fits an intercept.</summary>
internal sealed class MLNet : IContender
{
    private readonly Regression problem;
    private readonly MLContext context = new(seed: 0);
    private readonly IDataView data;

    public MLNet(Regression problem)
    {
        this.problem = problem;
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, problem.Columns - 1);
        Example[] examples = [.. problem.Rows.Zip(problem.Target, (row, label) => new Example { Label = label > 0, Features = [.. row.SkipLast(1).Select(value => (float)value)] })];
        data = context.Data.Cache(context.Data.LoadFromEnumerable(examples, schema));
    }

    public string Name => "ML.NET 6.0.0 LbfgsLogisticRegression";

    public (double[] X, double Seconds) Solve(double tolerance)
    {
        long start = Stopwatch.GetTimestamp();
        LinearBinaryModelParameters model = context.BinaryClassification.Trainers.LbfgsLogisticRegression(new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            L1Regularization = (float)(problem.Penalty * problem.Rows.Length),
            L2Regularization = 0,
            OptimizationTolerance = (float)tolerance,
            NumberOfThreads = 1,
            Quiet = true,
        }).Fit(data).Model.SubModel;
        double seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        return ([.. model.Weights.Select(weight => (double)weight), model.Bias], seconds);
    }

    public void Dispose()
    {
    }

    private sealed class Example
    {
        public bool Label { get; set; }

        public float[] Features { get; set; } = [];
    }
}
