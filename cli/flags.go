package cli

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"net"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

const (
	defaultAddress = "127.0.0.1:7420"
	mostThreads    = 4096
)

// fillFromEnvironment gives each flag that is not on the command line the value
// of its variable. A repeatable flag takes one value from each line.
func fillFromEnvironment(flags *pflag.FlagSet, getenv func(string) string) error {
	var errs []error
	flags.VisitAll(func(flag *pflag.Flag) {
		name := "CROUPIER_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if flag.Changed || flag.Annotations[cobra.FlagSetByCobraAnnotation] != nil {
			return
		}
		for line := range strings.Lines(getenv(name)) {
			if err := flags.Set(flag.Name, strings.TrimRight(line, "\r\n")); err != nil {
				errs = append(errs, fmt.Errorf("%s: %w", name, err))
			}
		}
	})
	return errors.Join(errs...)
}

// wholeNumber matches 1000, 1_000 and 2.5e6. The exponent is short, so that no
// input is slow to expand.
var wholeNumber = regexp.MustCompile(`^\+?\d+(_\d+)*(\.\d+)?([eE]\+?\d{1,3})?$`)

// A countValue is a flag that holds a whole number, written as in a study.
type countValue[T int | int64 | uint64] struct {
	value       *T
	least, most T
}

func (c countValue[T]) Type() string   { return "N" }
func (c countValue[T]) String() string { return fmt.Sprint(*c.value) }

func (c countValue[T]) Set(text string) error {
	var n big.Rat
	if wholeNumber.MatchString(text) {
		_, ok := n.SetString(strings.ReplaceAll(text, "_", ""))
		if v := n.Num().Uint64(); ok && n.IsInt() && n.Num().IsUint64() && v >= uint64(c.least) && v <= uint64(c.most) {
			*c.value = T(v)
			return nil
		}
	}
	return fmt.Errorf("give a whole number from %d to %d", c.least, c.most)
}

// A choiceValue is a flag that holds one of a few words, in any letter case.
type choiceValue struct {
	value   *string
	choices []string
}

func (c choiceValue) Type() string   { return strings.Join(c.choices, "|") }
func (c choiceValue) String() string { return *c.value }

func (c choiceValue) Set(text string) error {
	if !slices.Contains(c.choices, strings.ToLower(text)) {
		return fmt.Errorf("choose from %s", strings.Join(c.choices, ", "))
	}
	*c.value = strings.ToLower(text)
	return nil
}

// A pathValue is a flag that names a file. It refuses an empty name, so that an
// unset shell variable cannot quietly turn security off.
type pathValue struct{ value *string }

func (pathValue) Type() string     { return "FILE" }
func (p pathValue) String() string { return *p.value }

func (p pathValue) Set(text string) error {
	if text == "" {
		return errors.New("give a file's name")
	}
	*p.value = text
	return nil
}

// An addressList is a flag that holds addresses, given with commas between them.
type addressList []string

func (*addressList) Type() string     { return "ADDR[,ADDR...]" }
func (a *addressList) String() string { return strings.Join(*a, ",") }

func (a *addressList) Set(text string) error {
	*a = nil
	for address := range strings.SplitSeq(text, ",") {
		address = strings.TrimSpace(address)
		if _, err := hostOf(address); err != nil {
			return err
		}
		*a = append(*a, address)
	}
	return nil
}

// hostOf checks that address is a host and a port, and returns the host.
func hostOf(address string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", fmt.Errorf("%q is not an address; give a host and a port, such as %s", address, defaultAddress)
	}
	return host, nil
}

// addFormatFlag adds --format, which defaults to the first choice.
func addFormatFlag(cmd *cobra.Command, format *string, choices ...string) {
	*format = choices[0]
	cmd.Flags().Var(choiceValue{format, choices}, "format", "what to print on standard output")
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func addThreadsFlag(cmd *cobra.Command, threads *int) {
	*threads = min(runtime.GOMAXPROCS(0), mostThreads)
	cmd.Flags().Var(countValue[int]{threads, 1, mostThreads}, "threads", "how many threads run replications")
}

func addLimitFlags(cmd *cobra.Command, limits *limit.Limits) {
	*limits = limit.Default()
	add := func(value *int64, name, usage string) {
		cmd.Flags().Var(countValue[int64]{value, 1, math.MaxInt64}, name, usage)
	}
	add(&limits.StudyBytes, "max-study-bytes", "limit on a study file's size, aliases expanded")
	add(&limits.Depth, "max-depth", "limit on a study file's nesting")
	add(&limits.DataBytes, "max-data-bytes", "limit on the size of a study's data files together")
	add(&limits.Points, "max-points", "limit on a study's points")
	add(&limits.Pairs, "max-pairs", "limit on a network's (message, link) pairs")
	add(&limits.Customers, "max-customers", "limit on the customers present at once in a replication")
	add(&limits.Events, "max-events", "limit on the events in a replication")
}
