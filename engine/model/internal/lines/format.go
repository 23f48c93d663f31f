package lines

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// An Answer is the metrics that a simulator gave for one replication.
type Answer []field

// A Format is a way in which a simulator writes its metrics.
type Format string

// The formats.
const (
	JSON  Format = "json"
	Pairs Format = "pairs"
	CSV   Format = "csv"
)

// Read finds the metrics in all that a simulator wrote to a file or a stream.
func (f Format) Read(data []byte) (Answer, error) {
	text, err := datafile.Decode(data)
	if err != nil {
		return nil, err
	}
	// Programs from DOS end a file with Ctrl-Z.
	text = strings.TrimSuffix(text, "\x1a")
	switch {
	case strings.TrimSpace(text) == "":
		return nil, errors.New("it is empty")
	case f == Pairs:
		return readPairs(text)
	case f == CSV:
		return readCSV(text)
	}
	return readJSON(text)
}

// readJSON takes the whole text as one object, or else the last line that is one.
// An indented line is passed over, as it may be a part of something larger.
func readJSON(text string) (Answer, error) {
	if fields, ok := parseAnswer(nil, []byte(text)); ok {
		return fields, nil
	}
	for rest := text; rest != ""; {
		start := strings.LastIndexByte(rest, '\n') + 1
		if strings.HasPrefix(rest[start:], "{") {
			if fields, ok := parseAnswer(nil, []byte(rest[start:])); ok {
				return fields, nil
			}
		}
		rest = rest[:max(start-1, 0)]
	}
	return nil, errors.New(`it holds no JSON object: write one such as {"wait": 1.5}, or set format to pairs or csv` + lastLine(text))
}

func readPairs(text string) (Answer, error) {
	var answer Answer
	index := map[string]int{}
	for line := range strings.Lines(text) {
		name, value, ok := readPair(strings.TrimSpace(line))
		i, known := index[name]
		switch {
		case !ok:
		case known:
			answer[i].value = value
		case len(answer) == maxMetrics:
			return nil, errors.New("it names more than " + strconv.Itoa(maxMetrics) + " metrics: write fewer")
		default:
			index[name] = len(answer)
			answer = append(answer, field{key: []byte(name), value: value, metric: true})
		}
	}
	if len(answer) == 0 {
		return nil, errors.New(`it has no line such as "wait = 1.5" or "wait: 1.5", with only a number after the sign` + lastLine(text))
	}
	return answer, nil
}

func readPair(line string) (name string, value float64, ok bool) {
	for _, comment := range []string{" #", "\t#", " !", "\t!"} {
		line, _, _ = strings.Cut(line, comment)
	}
	at := strings.IndexByte(line, '=')
	if at < 0 {
		at = strings.IndexByte(line, ':')
	}
	if at <= 0 || at == len(line)-1 || line[0] == '#' || line[0] == '!' {
		return "", 0, false
	}
	if line[at] == ':' && isDigit(line[at-1]) && isDigit(line[at+1]) && endsInHour(line[:at]) {
		return "", 0, false
	}
	name = strings.Trim(strings.TrimSpace(line[:at]), `"'`)
	value, ok = readNumber(strings.TrimSpace(strings.TrimRight(line[at+1:], ",; \t")))
	return name, value, ok && name != ""
}

// endsInHour tells the first part of "started at 12:30" from that of "p95:30".
func endsInHour(text string) bool {
	return strings.Trim(text[strings.LastIndexAny(text, " \t")+1:], digits) == ""
}

const digits = "0123456789"

func isDigit(c byte) bool { return c-'0' < 10 }

var (
	// missingWords are how programs print a number that is not finite, or that they lack.
	missingWords = []string{"nan", "nan(ind)", "inf", "infinity", "1.#inf", "1.#ind", "1.#qnan", "na", "null"}
	exponents    = strings.NewReplacer("d", "e", "q", "e")
)

// readNumber reads a number as C, Fortran, R or Python prints one.
func readNumber(text string) (float64, bool) {
	text = strings.ToLower(strings.ReplaceAll(text, "−", "-"))
	unsigned := strings.TrimLeft(text, "+-")
	switch {
	case unsigned == "":
		return 0, false
	case text == "true":
		return 1, true
	case text == "false":
		return 0, true
	case slices.Contains(missingWords, unsigned), len(text) > 1 && strings.Trim(text, "*") == "":
		// Fortran fills a field with stars when the number does not fit.
		return math.NaN(), true
	case strings.Trim(text, digits+".+-edq") != "":
		return 0, false
	}
	text = exponents.Replace(text)
	// Fortran leaves out the letter before an exponent of three digits: 0.15-102.
	if at := len(text) - len("-102"); at > 1 && strings.ContainsAny(text[at:at+1], "+-") && isDigit(text[at-1]) && strings.Contains(text[:at], ".") {
		text = text[:at] + "e" + text[at:]
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

// lastLine is a remark to append to a message about text that holds no answer.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	text = text[strings.LastIndexByte(text, '\n')+1:]
	return "; its last line is: " + printable([]byte(text[:min(len(text), nearMissBytes)]))
}
