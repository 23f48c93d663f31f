package cli

import (
	"io"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

func TestBadUsageExitsTwo(t *testing.T) {
	study := writeStudy(t, uniform)
	for _, c := range []struct{ line, want string }{
		{"rnu", "run"},
		{"run", "needs a study file"},
		{"run STUDY extra", `"extra"`},
		{"run absent.yaml", "absent.yaml"},
		{"run STUDY --thraeds 2", "--thraeds"},
		{"run STUDY --threads 0", "from 1"},
		{"run STUDY --replications 0", "from 1"},
		{"run STUDY --seed -1", "whole number"},
		{"run STUDY --format xml", "table, json, csv"},
		{"run STUDY --set a", "="},
		{"run STUDY --set nothing=1", "nothing"},
		{"run STUDY --max-study-bytes 10", "--max-study-bytes"},
		{"CROUPIER_THREADS=many run STUDY", "CROUPIER_THREADS"},
		{"replay STUDY", "replication"},
		{"replay STUDY --replication 0 --point 1", "1 point"},
		{"init", "formula"},
		{"init fromula", "formula"},
		{"result --coordinator 127.0.0.1:0", "id"},
		{"worker --coordinator 127.0.0.1", "port"},
		{"submit STUDY --coordinator 127.0.0.1:0 --detach --output r.json", "croupier result"},
		{"coordinator --listen 127.0.0.1:70000", "port"},
		{"coordinator --listen 0.0.0.0:0", "loopback"},
		{"coordinator --listen :0", "loopback"},
		{"coordinator --listen [::]:0", "loopback"},
		{"version now", `"now"`},
		{"help rnu", "run"},
		{"completion", "bash"},
		{"completion csh", "csh"},
	} {
		t.Run(c.line, func(t *testing.T) {
			args := strings.Fields(c.line)
			for i := range args {
				args[i] = strings.Replace(args[i], "STUDY", study, 1)
			}
			start(t, args...).exits(exitRefused, c.want)
		})
	}
}

func TestEveryCommandHasHelpWithExamples(t *testing.T) {
	var visit func(cmd *cobra.Command)
	visit = func(cmd *cobra.Command) {
		help := start(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...).exits(exitDone).stdout.String()
		_, examples, _ := strings.Cut(help, "Examples:")
		examples, _, _ = strings.Cut(examples, "Flags:")
		wantWords(t, examples, cmd.CommandPath())
		for _, child := range cmd.Commands() {
			wantWords(t, help, child.Short)
			visit(child)
		}
	}
	visit(newRoot(&system{stdout: io.Discard, stderr: io.Discard}))
}

func TestFlagsComeFromTheEnvironmentUnlessGiven(t *testing.T) {
	study := writeStudy(t, strings.Replace(uniform, "{a: 1}", "{a: 1, b: 1}", 1)+"derive: {y: a + b}\n")
	got := start(t, "CROUPIER_FORMAT=json", "CROUPIER_SEED=5", "CROUPIER_REPLICATIONS=7", "CROUPIER_SET=a=2\nb=3", "CROUPIER_HELP=true",
		"run", study, "--seed", "0").exits(exitDone).answer()
	if point := got.Points[0]; got.Seed != 0 || point.Replications != 7 || point.Metrics["y"].Mean != 5 {
		t.Errorf("got %+v", got)
	}
}

func TestCountsAreReadExactly(t *testing.T) {
	var n uint64
	flag := countValue[uint64]{&n, 0, math.MaxUint64}
	for text, want := range map[string]uint64{
		"1e6": 1e6, "1_000": 1000, "2.5E3": 2500, "010": 10, "9007199254740993": 1<<53 + 1, "18446744073709551615": math.MaxUint64,
	} {
		if err := flag.Set(text); err != nil || n != want {
			t.Errorf("%q gave %d, %v", text, n, err)
		}
	}
	for _, text := range []string{"", "-1", "1.5", "1e-3", "0x10", "4/2", "_1", "1,000", "NaN", "1e20", "1e999999999", "18446744073709551616"} {
		if flag.Set(text) == nil {
			t.Errorf("%q was read as %d", text, n)
		}
	}
}

func TestTheFirstSignalCancelsAndTheSecondExits(t *testing.T) {
	signals, exited := make(chan os.Signal), make(chan int, 1)
	ctx, stop := (&system{signals: signals, exit: func(code int) { exited <- code }}).interruptible()
	defer stop()
	signals <- os.Interrupt
	<-ctx.Done()
	if len(exited) > 0 {
		t.Fatal("the first signal ended the process")
	}
	signals <- os.Interrupt
	if code := <-exited; code != exitInterrupted {
		t.Errorf("exited %d", code)
	}
}

func TestVersionNamesTheBuild(t *testing.T) {
	wantWords(t, start(t, "version").exits(exitDone).stdout.String(), runtime.Version(), vec.Level())
}

func TestCompletionPrintsAScriptForEachShell(t *testing.T) {
	for shell, want := range map[string]string{
		"bash": "__start_croupier", "zsh": "#compdef croupier", "fish": "complete -c croupier", "powershell": "Register-ArgumentCompleter",
	} {
		wantWords(t, start(t, "completion", shell).exits(exitDone).stdout.String(), want, "__complete")
	}
	// Every script asks the binary, in this way.
	wantWords(t, start(t, "__complete", "sch").exits(exitDone).stdout.String(), "schema")
	wantWords(t, start(t, "__complete", "init", "").exits(exitDone).stdout.String(), "queueing")
}

func TestSchemaPrintsJSON(t *testing.T) {
	got := decode[struct{ Properties map[string]any }](t, start(t, "schema").exits(exitDone).stdout.String())
	if got.Properties["model"] == nil {
		t.Errorf("got %v", got)
	}
}
