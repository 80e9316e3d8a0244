namespace MeshHub.Tests;

public class LocalEditorTests
{
    [Theory]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    public void No_sequence_of_steps_breaks_the_mesh(int dimension, bool periodic) => Rounds.ForSeeds(3, random =>
    {
        Mesh mesh = periodic ? Samples.Simplices(dimension, 4).Periodic(2) : RemeshSamples.Frame(dimension, 4).WithSideGroup();
        var editor = new LocalEditor(mesh, new BareContext()) { MinQuality = 0.02 };
        int[] done = new int[5];
        for (int step = 0; step < 4000; step++)
        {
            int a = random.Next(editor.PointCount), kind = random.Next(5);
            if (editor.Neighbors(a) is not { Length: > 1 } around)
                continue;
            random.Shuffle(around);
            bool made = kind switch
            {
                0 => random.Next(3) == 0 && editor.Split(a, around[0]) >= 0,
                1 => editor.Collapse(a, around[0]),
                2 => editor.Flip(a, around[0]),
                3 => editor.Move(a, editor.Position(a) + (0.3 * (editor.Position(around[0]) - editor.Position(a)))),
                _ => dimension == 2 || editor.Flip(a, around[0], around[1]),
            };
            done[kind] += made ? 1 : 0;
        }

        Mesh result = editor.Finish();

        Assert.DoesNotContain(0, done);
        MeshAssert.SameDomain(mesh, result);
        Assert.Equal(mesh.Topology(), result.Topology());
        Assert.InRange(result.TopQualities().Min(), 0.02 - 1e-9, 1);
    });

    private sealed class BareContext : IStageContext
    {
        public bool HasSelection => false;

        public Mesh Apply(Mesh mesh, MeshEdit edit) => Transfer.Apply(mesh, edit);

        public ReadOnlyArray<bool> SelectCells(Mesh mesh) => throw new NotSupportedException();

        public void RequireRoom(long cells) => throw new NotSupportedException();

        public long Total(long count) => count;

        public T Strategy<T>(string name)
            where T : class => throw new NotSupportedException();

        public void Note(string name, double value) => throw new NotSupportedException();

        public void Progress(double share) => throw new NotSupportedException();

        public void Warn(string message) => throw new NotSupportedException();

        public void Lose(string message) => throw new NotSupportedException();

        public Mesh ReadMesh(string path) => throw new NotSupportedException();
    }
}
