package datafile

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// A cellFunc appends a value as a text table would have it, with no zero byte.
type cellFunc func(cell []byte, v parquet.Value) []byte

// cellWriter returns that of a column. If tick is not 0, the column's integers
// are durations in that unit, and become seconds.
func cellWriter(of parquet.Type, tick time.Duration) cellFunc {
	if tick != 0 && of.Kind() == parquet.Int64 {
		return decimalWriter(len(strconv.Itoa(int(time.Second/tick))) - 1)
	}
	var logical format.LogicalTypeValue
	if l := of.LogicalType(); l != nil {
		logical = l.Value
	}
	switch l := logical.(type) {
	case *format.DecimalType:
		return decimalWriter(int(l.Scale))
	case *format.DateType:
		return func(cell []byte, v parquet.Value) []byte {
			return time.Unix(86400*integer(v), 0).UTC().AppendFormat(cell, time.DateOnly)
		}
	case *format.TimestampType:
		tick = l.Unit.Value.Duration()
		perSecond := int64(time.Second / tick)
		return func(cell []byte, v parquet.Value) []byte {
			return appendInstant(cell, v.Int64()/perSecond, v.Int64()%perSecond*int64(tick))
		}
	case *format.TimeType:
		return func(cell []byte, v parquet.Value) []byte {
			return append(cell, clockText(time.Duration(integer(v))*l.Unit.Value.Duration())...)
		}
	case *format.IntType:
		if !l.IsSigned {
			return appendUnsigned
		}
	case *format.Float16Type:
		return appendFloat16
	}
	if c := of.ConvertedType(); c != nil && *c == deprecated.Interval {
		return appendInterval
	}
	return appendPlain
}

func appendPlain(cell []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(cell, v.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.AppendInt(cell, integer(v), 10)
	case parquet.Float:
		return strconv.AppendFloat(cell, float64(v.Float()), 'g', -1, 32)
	case parquet.Double:
		return strconv.AppendFloat(cell, v.Double(), 'g', -1, 64)
	case parquet.Int96:
		// Spark's timestamp: nanoseconds, then the Julian day.
		const julian1970 = 2_440_588
		words := v.Int96()
		return appendInstant(cell, 86400*(int64(words[2])-julian1970), int64(words[1])<<32|int64(words[0]))
	}
	if text := v.ByteArray(); utf8.Valid(text) && bytes.IndexByte(text, 0) < 0 {
		return append(cell, bytes.TrimSpace(text)...)
	}
	return hex.AppendEncode(append(cell, `\x`...), v.ByteArray())
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func appendUnsigned(cell []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(cell, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(cell, v.Uint64(), 10)
}

func appendInstant(cell []byte, seconds, nanoseconds int64) []byte {
	return time.Unix(seconds, nanoseconds).UTC().AppendFormat(cell, "2006-01-02T15:04:05.999999999")
}

// decimalWriter writes an integer, or bytes in two's complement, over 10^scale.
func decimalWriter(scale int) cellFunc {
	// No decimal has more bytes, and digits take quadratic time.
	const longest = 64
	return func(cell []byte, v parquet.Value) []byte {
		switch {
		case v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64:
			cell = strconv.AppendInt(cell, integer(v), 10)
		case len(v.ByteArray()) == 0 || len(v.ByteArray()) > longest:
			return cell
		default:
			digits := v.ByteArray()
			n := new(big.Int).SetBytes(digits)
			if digits[0] >= 0x80 {
				n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
			}
			cell = n.Append(cell, 10)
		}
		if scale == 0 {
			return cell
		}
		return strconv.AppendInt(append(cell, 'e'), int64(-scale), 10)
	}
}

func appendFloat16(cell []byte, v parquet.Value) []byte {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	exponent, fraction := int(bits>>10&31), int(bits&1023)
	if exponent == 31 {
		return append(cell, "NaN"...)
	}
	x := math.Ldexp(float64((1-2*int(bits>>15))*(fraction+1024*rank(exponent > 0))), max(exponent, 1)-25)
	return strconv.AppendFloat(cell, x, 'g', -1, 64)
}

// appendInterval writes seconds. Months have no length, and stay as words.
func appendInterval(cell []byte, v parquet.Value) []byte {
	word := func(i int) uint64 { return uint64(binary.LittleEndian.Uint32(v.ByteArray()[4*i:])) }
	if word(0) > 0 {
		return fmt.Appendf(cell, "over %d months", word(0))
	}
	return fmt.Appendf(cell, "%de-3", 86_400_000*word(1)+word(2))
}

// arrowDurations returns the unit of each column of durations. Parquet has no
// such type, so pandas, Polars and R store integers, and note their unit in an
// Arrow schema. It panics if that is damaged.
func arrowDurations(file *parquet.File) map[string]time.Duration {
	// The numbers of fields in Arrow's Message, Schema, Field and Duration, and that of the type.
	const header, fields, name, typeNumber, typeDetails, children, unit, duration = 2, 1, 0, 2, 3, 5, 0, 18
	encoded, _ := file.Lookup("ARROW:schema")
	message, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(message) == 0 {
		return nil
	}
	b := flatBuffer(bytes.TrimPrefix(message, []byte("\xff\xff\xff\xff"))[4:])
	units, budget := map[string]time.Duration{}, len(b)
	var walk func(list int, prefix string)
	walk = func(list int, prefix string) {
		for i := 0; list != 0 && i < b.word(list) && budget > 0 && len(prefix) < longestJSONName; i++ {
			budget--
			field, path := b.follow(list+4+4*i), prefix
			if text := b.child(field, name); text != 0 {
				path += string(b[text+4 : text+4+min(b.word(text), longestJSONName)])
			}
			if at := b.field(field, typeNumber); at != 0 && b[at] == duration {
				units[path] = time.Millisecond
				if at := b.field(b.child(field, typeDetails), unit); at != 0 {
					units[path] = []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}[b[at]]
				}
			}
			walk(b.child(field, children), path+".")
		}
	}
	walk(b.child(b.child(b.follow(0), header), fields), "")
	return units
}

// A flatBuffer is read by offsets, of which 0 stands for a field that is absent.
type flatBuffer []byte

func (b flatBuffer) word(at int) int   { return int(int32(binary.LittleEndian.Uint32(b[at:]))) }
func (b flatBuffer) follow(at int) int { return at + b.word(at) }

// field returns where a table keeps its field of this number.
func (b flatBuffer) field(table, number int) int {
	index := table - b.word(table)
	entry := 4 + 2*number
	if entry >= int(binary.LittleEndian.Uint16(b[index:])) {
		return 0
	}
	offset := int(binary.LittleEndian.Uint16(b[index+entry:]))
	return (table + offset) * rank(offset != 0)
}

// child returns the table, list or text that a field points to.
func (b flatBuffer) child(table, number int) int {
	if at := b.field(table, number); at != 0 {
		return b.follow(at)
	}
	return 0
}
