package datafile

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
)

type parquetRecord struct {
	Double *float64 `parquet:"double"`
	Single float32  `parquet:"single"`
	Count  uint32   `parquet:"count"`
	Price  int64    `parquet:"price,decimal(2:18)"`
	Wide   [9]byte  `parquet:"wide,decimal(1:20)"`
	Name   string   `parquet:"name,dict"`
	At     int64    `parquet:"at,timestamp(microsecond)"`
	Day    int32    `parquet:"day,date"`
	Inner  struct {
		X int32 `parquet:"x"`
	} `parquet:"inner"`
}

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	t.Helper()
	var out bytes.Buffer
	if err := parquet.Write(&out, rows, options...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func parquetSample(t testing.TB, codec compress.Codec) string {
	rows := []parquetRecord{
		{Double: new(1.234), Single: 0.1, Count: 4e9, Price: 1999, Wide: [9]byte{8: 25}, Name: "a", At: -500_000, Day: 19_000},
		{Single: 2, Price: -5, Wide: [9]byte(bytes.Repeat([]byte{0xff}, 9)), Name: " é ", At: 1_000_001, Day: 19_001},
		{Double: new(1e-300), Name: "a", At: 2_000_000, Day: 19_003},
	}
	rows[0].Inner.X = -7
	return parquetOf(t, rows, parquet.Compression(codec), parquet.MaxRowsPerRowGroup(2))
}

// arrowSchema describes a timedRecord, as Apache Arrow's library for Go writes it.
const arrowSchema = "/////zABAAAQAAAAAAAKAAwACgAJAAQACgAAABAAAAAAAQQACAAIAAAABAAIAAAABAAAAAQAAADQAAAAlAAAAFwAAAAEAAAAUP///xAA" +
	"AAAUAAAAAAAADTwAAAABAAAADAAAAHz///8EAAAAdP///xAAAAAQAAAAAAAAEhAAAAAAAAAAYv///wAAAwABAAAATgAAAAEAAABHAAAA" +
	"pP///xAAAAAYAAAAAAAAAhwAAAAAAAAACAAMAAgABwAIAAAAAAAAAUAAAAABAAAASQAAANj///8QAAAAFAAAAAAAABIQAAAAAAAAAAQA" +
	"BAAEAAAAAQAAAE0AAAAQABQAEAAAAA8ACAAAAAQAEAAAABAAAAAYAAAAAAAAEhgAAAAAAAAAAAAGAAgABgAGAAAAAAAAAAEAAABTAAAA"

// A timedRecord has durations in seconds, milliseconds and nanoseconds, and an integer I.
type timedRecord struct {
	S, M, I int64
	G       struct{ N int64 }
}

func parquetCases(t testing.TB) []formatCase {
	type listed struct {
		L []int32
		X int32
	}
	sample := parquetSample(t, &parquet.Snappy)
	timed := parquetOf(t, []timedRecord{{1500, 1500, 1500, struct{ N int64 }{1500}}}, parquet.KeyValueMetadata("ARROW:schema", arrowSchema))
	cases := []formatCase{
		{name: "seconds", content: timed, column: "S", values: []float64{1500}},
		{name: "milliseconds", content: timed, column: "M", values: []float64{1.5}},
		{name: "nanoseconds", content: timed, column: "G.N", values: []float64{1.5e-6}},
		{name: "no duration", content: timed, column: "I", values: []float64{1500}},
		{name: "single", content: sample, column: "single", values: []float64{0.1, 2, 0}},
		{name: "unsigned", content: sample, column: "count", values: []float64{4e9, 0, 0}},
		{name: "decimal", content: sample, column: "price", values: []float64{19.99, -0.05, 0}},
		{name: "wide decimal", content: sample, column: "wide", values: []float64{2.5, -0.1, 0}},
		{name: "nested", content: sample, column: "inner.x", values: []float64{-7, 0, 0}},
		{name: "list", content: parquetOf(t, []listed{{[]int32{1, 2}, 3}, {nil, 4}}), values: []float64{3, 4}, warning: `lists, such as "L"`},
		{name: "no rows", content: parquetOf(t, []struct{ X int32 }{}), refusal: "only a header"},
		{name: "cut short", content: sample[:len(sample)-9], refusal: "cut short"},
		{name: "past the limit", content: parquetOf(t, make([]struct{ X int64 }, 1000), parquet.Compression(&parquet.Gzip)), options: Options{MostBytes: 1000}, refusal: "--max-data-bytes"},
		{name: "text", content: "PAR1\n1\n2\n", values: []float64{1, 2}},
	}
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw} {
		cases = append(cases, formatCase{name: codec.String(), content: parquetSample(t, codec), column: "double", values: []float64{1.234, 1e-300}, lines: []int{1, 3}, skipped: []int{2}})
	}
	return cases
}

func TestParquet(t *testing.T) {
	for _, c := range parquetCases(t) {
		t.Run(c.name, c.run)
	}
}

func TestParquetTextsAndTimes(t *testing.T) {
	table, err := Read("f", []byte(parquetSample(t, &parquet.Snappy)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := table.Select(Column{Index: 5, Type: Text}, Column{Index: 6, Type: Time}, Column{Index: 7, Type: Time})
	if err != nil || !slices.Equal(s.Texts[0], []string{"a", "é", "a"}) || !slices.Equal(s.Numbers[1], []float64{0, 1.500001, 2.5}) ||
		!slices.Equal(s.Numbers[2], []float64{0, day.Seconds(), (72 * time.Hour).Seconds()}) {
		t.Errorf("got %v, %v", s, err)
	}
}

// A damaged byte may change a value, since Parquet's sums are optional, but never the count of rows.
func TestDamagedParquetLosesNoRow(t *testing.T) {
	sample := parquetOf(t, []struct{ X, Y int32 }{{1, 4}, {2, 5}, {3, 6}}, parquet.MaxRowsPerRowGroup(2))
	for i := 5; i < len(sample); i++ {
		for _, flip := range []byte{0x01, 0x80, 0xff} {
			data := []byte(sample)
			data[i] ^= flip
			table, err := Read("f", data, Options{MostBytes: 1 << 20})
			if err != nil {
				if !strings.HasPrefix(err.Error(), "f: ") {
					t.Errorf("byte %d: %v", i, err)
				}
			} else if n := len(slices.Collect(table.rows)); n != 3 {
				t.Errorf("byte %d: got %d rows, want 3", i, n)
			}
		}
	}
}
