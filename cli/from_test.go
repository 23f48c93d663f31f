package cli

import (
	"io"
	"strings"
	"testing"
)

func TestAStudyIsReadFromStandardInput(t *testing.T) {
	const text = "model: {kind: formula, inputs: {u: {dist: uniform, min: 0, max: 1}}, outputs: {x: u}}\nreplications: 20\n"
	var out strings.Builder
	root := newRoot(&system{stdout: &out, stderr: io.Discard, getenv: func(string) string { return "" }})
	root.SetIn(strings.NewReader(text))
	root.SetArgs([]string{"run", "-", "--format", "json"})
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	want := start(t, "run", writeStudy(t, text), "--format", "json").exits(exitDone).answer()
	if got := decode[answer](t, out.String()); got.Digest != want.Digest {
		t.Errorf("the digest is %s, and from a file %s", got.Digest, want.Digest)
	}
}
