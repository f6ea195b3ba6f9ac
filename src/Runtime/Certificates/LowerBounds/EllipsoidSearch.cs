namespace Spingarn;

/// <summary>
/// Proposes the matrices of an <see cref="Ellipsoid"/>: the Hessian alone; else with the equalities, which is definite if the
/// objective is strongly convex on their null space; and then with every row and coordinate that the region bounds on both sides.
/// </summary>
internal sealed class EllipsoidSearch<T>(TermList<T> terms, BoundPropagation<T> region, double[] x)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // K is not formed if it could have more entries than a dense matrix of the largest factored order, or cost more products.
    private const double MostEntries = (double)Spectrum.LargestFactored * Spectrum.LargestFactored;
    private const double MostProducts = 256 * MostEntries;

    // A row whose interval is this narrow beside its parts counts as an equality. Weighed by its width it would swamp the others.
    private const double Narrow = 1e-4;

    // Equalities pass a scale on to the coordinates that they touch. This many sweeps carry it along a chain in any usual order.
    private const int ScaleSweeps = 8;

    private readonly int n = terms.Dimension;
    private readonly List<Row> rows = [];

    /// <summary>The ellipsoids that can be proved, cheapest first.</summary>
    /// <param name="size">The size of the objective.</param>
    public IEnumerable<Ellipsoid> Find(double size)
    {
        SparseMatrix hessian = Hessian();
        Ellipsoid? curved = Prove(hessian, [], 0);
        if (curved is not null)
        {
            yield return curved;
            if (Enumerable.Range(0, n).All(j => hessian.At(j, j) > 0))
            {
                yield break;
            }
        }

        ListRows();
        Row[] equalities = [.. rows.Where(row => row.IsEquality)];
        if (equalities.Length > 0 && Prove(hessian, equalities, 0) is Ellipsoid restricted)
        {
            yield return restricted;
        }

        if (rows.Count > equalities.Length && Prove(hessian, [.. rows], size / rows.Count) is Ellipsoid bounded)
        {
            yield return bounded;
        }
    }

    private SparseMatrix Hessian()
    {
        List<(int Row, int Column, double Value)> entries = [];
        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            if (part.Local.HessianOf() is not { Root: null, Weight: > 0 } form || entries.Count + form.Matrix?.Count > 4 * MostEntries)
            {
                continue;
            }

            int[]? at = part.Coordinates;
            foreach ((int row, int column, double value) in (form.Matrix ?? SparseBuilder.Identity(at?.Length ?? n)).Entries)
            {
                entries.Add((at?[row] ?? row, at?[column] ?? column, form.Weight * value));
            }
        }

        return SparseBuilder.FromEntries(n, n, [.. entries]);
    }

    private void ListRows()
    {
        SparseMatrix identity = SparseBuilder.Identity(n);
        List(identity, region.Box);
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            if (part.Map is SparseMatrix map)
            {
                List(map, region.ArgumentOf(part.Function, map));
            }

            if (part is { Function: ILinearRows<T> set, Map: null })
            {
                ListOwnRows(set);
            }
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            if (Region.FactorsOf(part.Function) is (ISmoothFunction<T> outer, SparseMatrix map))
            {
                List(map, region.ArgumentOf(outer, map));
            }
        }
    }

    private void ListOwnRows(ILinearRows<T> set)
    {
        var limits = new IntervalBox(new double[set.RowCount], new double[set.RowCount]);
        for (int i = 0; i < set.RowCount; i++)
        {
            (limits.Lower[i], limits.Upper[i]) = set.Limits(i);
        }

        List(SparseBuilder.FromDense(set.RowCount, n, (i, j) => set.Row(i)[j].Widen()), limits);
    }

    private void List(SparseMatrix map, IntervalBox limits)
    {
        double[] at = MappedResiduals.Image(map, x), sizes = MappedResiduals.Image(map, x, Entrywise.Absolute);
        for (int i = 0; i < map.Rows; i++)
        {
            int count = map.ColumnsOf(i).Length;
            double reach = Math.Max(Math.Abs(at[i] - limits.Lower[i]), Math.Abs(limits.Upper[i] - at[i]));
            reach += (count + 4) * Scalar.Epsilon<double>() * (sizes[i] + reach);
            if (double.IsFinite(reach) && count is > 0 and <= Spectrum.LargestFactored)
            {
                rows.Add(new(map, i, reach, limits.Upper[i] - limits.Lower[i] <= Narrow * (sizes[i] + reach)));
            }
        }
    }

    // Each row that is no equality adds the same share to the budget.
    private Ellipsoid? Prove(SparseMatrix hessian, Row[] chosen, double share)
    {
        double products = chosen.Sum(row => Math.Pow(row.Columns.Length, 2));
        if (products > MostProducts || Math.Min(products, (double)n * n) > MostEntries)
        {
            return null;
        }

        double[] weights = Weigh(hessian, chosen, share);
        var scaled = new SparseBuilder(n);
        double budget = 0;
        for (int i = 0; i < chosen.Length; i++)
        {
            scaled.AddRow(chosen[i].Map, chosen[i].Index, Math.Sqrt(weights[i]));
            scaled.EndRow();
            budget += weights[i] * chosen[i].Reach * chosen[i].Reach;
        }

        SparseMatrix root = scaled.Build();
        SparseMatrix gram = SparseBuilder.Product(SparseBuilder.Transpose(root), root);
        SparseMatrix k = chosen.Length == 0 ? hessian : SparseBuilder.FromEntries(n, n, [.. hessian.Entries, .. gram.Entries]);
        double sumRounding = (chosen.Length + terms.SmoothParts.Length + 8) * Scalar.Epsilon<double>();
        return Ellipsoid.Prove(k, sumRounding + (hessian.Count > 0 ? Spectrum.GramRounding<T>() : 0), budget * (1 + sumRounding));
    }

    // Any weights are sound. An equality gets the one that makes it as stiff as what its coordinates already have.
    private double[] Weigh(SparseMatrix hessian, Row[] chosen, double share)
    {
        double[] diagonal = [.. Enumerable.Range(0, n).Select(j => hessian.At(j, j))], weights = new double[chosen.Length];
        for (int i = 0; i < chosen.Length; i++)
        {
            weights[i] = chosen[i].IsEquality ? 0 : share / (chosen[i].Reach * chosen[i].Reach);
            chosen[i].AddSquares(weights[i], diagonal);
        }

        double[] own = [.. diagonal];
        for (int sweep = 0; sweep <= ScaleSweeps; sweep++)
        {
            for (int k = 0; k < chosen.Length; k++)
            {
                int i = sweep % 2 == 0 ? k : chosen.Length - 1 - k;
                if (chosen[i].IsEquality && weights[i] == 0)
                {
                    weights[i] = chosen[i].Stiffness(diagonal, isLastChance: sweep == ScaleSweeps);
                    chosen[i].AddSquares(weights[i], diagonal, unless: own);
                }
            }
        }

        return weights;
    }

    /// <summary>A row a of a map, with |⟨a, z − x⟩| ≤ Reach on the region.</summary>
    private readonly record struct Row(SparseMatrix Map, int Index, double Reach, bool IsEquality)
    {
        public ReadOnlySpan<int> Columns => Map.ColumnsOf(Index);

        private ReadOnlySpan<double> Values => Map.ValuesOf(Index);

        /// <summary>Adds weight·a² to a diagonal, except where another is positive.</summary>
        public void AddSquares(double weight, double[] diagonal, double[]? unless = null)
        {
            for (int k = 0; k < Columns.Length; k++)
            {
                diagonal[Columns[k]] += unless?[Columns[k]] > 0 ? 0 : weight * Values[k] * Values[k];
            }
        }

        /// <summary>1/(a′D⁻¹a) over the coordinates that have a D. If none has, zero, or at the last chance 1/‖a‖².</summary>
        public double Stiffness(double[] diagonal, bool isLastChance)
        {
            double compliance = 0;
            for (int k = 0; k < Columns.Length; k++)
            {
                compliance += diagonal[Columns[k]] > 0 ? Values[k] * Values[k] / diagonal[Columns[k]] : 0;
            }

            if (compliance > 0)
            {
                return 1 / compliance;
            }

            return isLastChance ? 1 / Vectors<double>.Dot(Values, Values) : 0;
        }
    }
}
