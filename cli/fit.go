package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/atomicfile"
	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/report/fitreport"
	"github.com/croupier-sim/croupier/internal/report/html"
)

type fitCommand struct {
	sys            *system
	stdin          func() io.Reader
	column, family string
	shift          string
	options        datafile.Options
	missing        []string
	mostBytes      int64
	output         outputFlags
}

func newFit(sys *system) *cobra.Command {
	c := &fitCommand{sys: sys, family: fitreport.Auto, options: datafile.Options{Flags: true}, mostBytes: limit.Default().DataBytes}
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit distributions to measurements, test them, and print a line for a study",
		Long: `Fit distributions to one column of measurements, test them, and print a line to
paste into a study. FILE is a text table, JSON, JSON Lines, xlsx, Parquet or the
output of iperf3 or ping, and may be compressed with gzip; - is standard input.`,
		Example: `  croupier fit iperf3.json --output fit.html
  croupier fit speeds.csv --column download --dist weibull --format json`,
		Args: oneArgument("a data file, or - for standard input"),
		RunE: action(c.run),
	}
	c.stdin = cmd.InOrStdin
	flags := cmd.Flags()
	choice := func(value *string, name, usage string, choices ...string) {
		flags.Var(choiceValue{value, choices}, name, usage)
		// This fails only for a flag that does not exist.
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
	}
	flags.StringVar(&c.column, "column", "", "the `COLUMN` to fit, by name or by number from 1; needed when several hold numbers")
	choice(&c.family, "dist", "the `FAMILY` to fit, such as weibull; auto ranks the usual ones", append(fit.Families(), fitreport.Auto)...)
	flags.StringVar(&c.shift, "shift", "", "a `NUMBER` that the values hold on top of the family's, or auto to fit one")
	choice(&c.options.Decimal, "decimal", "the mark before a fraction, where 1,234 could be read two ways", "point", "comma")
	choice(&c.options.Dates, "dates", "the order in a date such as 03/04/2024", "dmy", "mdy")
	choice(&c.options.Durations, "durations", "what a duration such as 2:23 counts", "m:ss", "h:mm")
	flags.StringVar(&c.options.Sheet, "sheet", "", "a workbook's `SHEET`, by name or by number from 1")
	flags.StringVar(&c.options.Header, "header", "", "the `LINE` that names the columns, or none")
	flags.StringVar(&c.options.Encoding, "encoding", "", "the `CODEPAGE` of text that is not Unicode, such as windows-1251")
	flags.StringArrayVar(&c.missing, "missing", nil, "a `VALUE` that stands for none, such as -1 (repeatable)")
	flags.Var(countValue[int64]{&c.mostBytes, 1, math.MaxInt64}, "max-data-bytes", "limit on the file's size")
	c.output.register(cmd)
	flags.Lookup("output").Usage = "also write the analysis to `FILE`: .json, .csv, or .html with plots (repeatable)"
	return cmd
}

func (c *fitCommand) run(ctx context.Context, args []string) error {
	for _, path := range c.output.paths {
		if path != "" && !slices.Contains([]string{".json", ".csv", ".html"}, strings.ToLower(filepath.Ext(path))) {
			return exitf(exitRefused, "cannot write a fit to %q: end the name in .json, .csv or .html", path)
		}
	}
	if err := c.output.check([]string{inputPath(args[0])}); err != nil {
		return err
	}
	analysis, err := readInput(ctx, func() (*fitreport.Analysis, error) { return c.analyse(args[0]) })
	if err != nil {
		return err
	}
	return c.write(analysis)
}

func (c *fitCommand) analyse(path string) (*fitreport.Analysis, error) {
	c.options.Missing, c.options.MostBytes = strings.Join(c.missing, "\n"), c.mostBytes
	source := fitreport.Source{File: path, Column: c.column, Options: c.options}
	source.Shift.Auto = strings.EqualFold(c.shift, fitreport.Auto)
	if !source.Shift.Auto && c.shift != "" {
		by, err := strconv.ParseFloat(c.shift, 64)
		if err != nil || math.IsNaN(by) || math.IsInf(by, 0) {
			return nil, fmt.Errorf("--shift cannot be %q; give a finite number, or auto", c.shift)
		}
		source.Shift.By = by
	}
	data, err := c.read(&source)
	if err != nil {
		return nil, cannotRead(source.File, err)
	}
	table, err := datafile.Read(source.File, data, c.options)
	if err != nil {
		return nil, err
	}
	table = table.Having(c.column)
	rows, err := table.Numbers(c.column)
	if err != nil {
		return nil, err
	}
	if rows.Skipped.Count > 0 {
		c.sys.say("%s: %s", source.File, rows.Skipped)
	}
	return fitreport.Analyse(source, rows, c.family)
}

// read returns the content of source.File, and notes whether a study could read it too.
func (c *fitCommand) read(source *fitreport.Source) ([]byte, error) {
	if source.File == "-" {
		source.File, source.Stream = "standard input", true
		return c.readBounded(c.stdin(), 0)
	}
	file, err := os.Open(source.File)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("it is a folder; name a file in it")
	}
	source.Stream = !info.Mode().IsRegular() || source.File == "/dev/stdin"
	return c.readBounded(file, info.Size())
}

// readBounded refuses a size past the limit before it reads. A pipe's size is 0.
func (c *fitCommand) readBounded(r io.Reader, size int64) ([]byte, error) {
	if size <= c.mostBytes {
		data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		n, err := data.ReadFrom(io.LimitReader(r, max(c.mostBytes+1, c.mostBytes)))
		if err != nil || n <= c.mostBytes {
			return data.Bytes(), err
		}
	}
	return nil, fmt.Errorf("it is larger than the limit of %s; raise that with --max-data-bytes", limit.Bytes(c.mostBytes))
}

// write tries every destination, files first, as for a result.
func (c *fitCommand) write(analysis *fitreport.Analysis) error {
	var errs []error
	for _, path := range c.output.paths {
		errs = append(errs, atomicfile.Write(path, func(w io.Writer) error {
			format, err := report.FormatOf(path)
			if err != nil {
				return err
			}
			if format == "html" {
				return html.WriteFit(w, analysis)
			}
			return analysis.Write(w, format, 0)
		}))
	}
	return errors.Join(append(errs, analysis.Write(c.sys.stdout, c.output.format, c.sys.width(c.sys.stdout)))...)
}
