//go:build unix

package test

import (
	encoding "encoding/binary"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func wasmSized(s string) string { return string(encoding.AppendUvarint(nil, uint64(len(s)))) + s }

// wasmStudy writes a study of a module that traps at once. Each of its further
// functions takes 7 bytes, and has 50,000 local variables.
func wasmStudy(t *testing.T, functions int, memory string) string {
	count := string(encoding.AppendUvarint(nil, uint64(1+functions)))
	module := "\x00asm\x01\x00\x00\x00" +
		"\x01" + wasmSized("\x01\x60\x00\x00") +
		"\x03" + wasmSized(count+strings.Repeat("\x00", 1+functions)) +
		"\x07" + wasmSized("\x01"+wasmSized("_start")+"\x00\x00") +
		"\x0a" + wasmSized(count+wasmSized("\x00\x00\x0b")+strings.Repeat(wasmSized("\x01\xd0\x86\x03\x7f\x0b"), functions))
	study := writeStudy(t, "model: {kind: wasm, module: model.wasm, memory: "+memory+"}\nreplications: 4\n")
	writeFile(t, filepath.Join(filepath.Dir(study), "model.wasm"), module)
	return study
}

func startIn256MiB(t *testing.T, args ...string) *process {
	return launch(t, exec.Command("env", append([]string{"GOMEMLIMIT=256MiB", binary}, args...)...))
}

func TestSlowRunSaysWhyItCannotRunAWasmModel(t *testing.T) {
	t.Parallel()
	for want, study := range map[string]string{
		"leaves 192 MiB for 2 threads; lower the model's memory, use --threads 1": wasmStudy(t, 0, "100"),
		"not compiled within 128 MiB": wasmStudy(t, 100_000, "1"),
	} {
		if said := startIn256MiB(t, "run", study, "--threads", "2").exits(1).log(); strings.Count(said, want) != 1 {
			t.Errorf("got %q, want %q once", said, want)
		}
	}
}

func TestSlowASmallWorkerDeclinesAWasmModelAndLives(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	small := startIn256MiB(t, "worker", "--threads", "1", "--name", "small", "--coordinator", c.addresses()[0])
	awaitReason := func(id, reason string) {
		eventually(t, reason, func() bool {
			said := c.start("status", id, "--format", "json").exits(0).output()
			return strings.Contains(said, "small") && strings.Contains(said, reason)
		})
	}
	hostile := c.detach(wasmStudy(t, 100_000, "1"))
	awaitReason(hostile, "not compiled within 128 MiB")
	c.start("cancel", hostile).exits(0)

	// The module's trap shows that a worker has run it.
	const ran = "the module trapped"
	large, following := c.submit(wasmStudy(t, 0, "512"))
	awaitReason(large, "may take 512 MiB")
	if said := c.start("submit", wasmStudy(t, 0, "16")).exits(1).log(); !strings.Contains(said, ran) {
		t.Errorf("a model that fits gave: %s", said)
	}
	c.startWorker()
	if said := following.exits(1).log(); !strings.Contains(said, ran) {
		t.Errorf("with a larger worker: %s", said)
	}
	small.terminate("the small worker")
}
