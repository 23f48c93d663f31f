package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"strconv"
)

// A Number is a float that may have no value. NaN and ±Inf encode as null, and
// null decodes as NaN.
type Number float64

// None is the Number with no value.
func None() Number { return Number(math.NaN()) }

// Valid says whether n has a value.
func (n Number) Valid() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

// String gives the shortest digits that read back as n, or "" for no value.
func (n Number) String() string { return string(n.Append(nil, "")) }

// Append writes the shortest digits, or none for no value. Whole numbers below
// 10²¹ are integers, so that counts read as such.
func (n Number) Append(b []byte, none string) []byte {
	if !n.Valid() {
		return append(b, none...)
	}
	if x := float64(n); x >= 1 && x < 1<<53 && x == math.Trunc(x) {
		return strconv.AppendInt(b, int64(x), 10)
	}
	format := byte('f')
	if size := math.Abs(float64(n)); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	return strconv.AppendFloat(b, float64(n), format, -1, 64)
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return n.Append(make([]byte, 0, 24), "null"), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = None() // which decoding null leaves alone
	return json.Unmarshal(data, (*float64)(n))
}

// A Value is a parameter's value: a number, or text.
type Value struct {
	Number Number
	Text   string
	IsText bool
}

func (v Value) String() string {
	if v.IsText {
		return v.Text
	}
	return v.Number.String()
}

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.IsText {
		return json.Marshal(v.Text)
	}
	return v.Number.MarshalJSON()
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value{IsText: bytes.HasPrefix(data, []byte(`"`))}
	if v.IsText {
		return json.Unmarshal(data, &v.Text)
	}
	return v.Number.UnmarshalJSON(data)
}

// An Object is a JSON object that keeps its order.
type Object[T any] []Member[T]

// A Member is one name and value of an Object.
type Member[T any] struct {
	Name  string
	Value T
}

// Get returns the value with this name, or the zero value.
func (o Object[T]) Get(name string) (value T, found bool) {
	for _, m := range o {
		if m.Name == name {
			return m.Value, true
		}
	}
	return value, false
}

// MarshalJSON implements json.Marshaler.
func (o Object[T]) MarshalJSON() ([]byte, error) {
	b := bytes.NewBufferString("{")
	encoder := json.NewEncoder(b)
	encoder.SetEscapeHTML(false)
	for i, m := range o {
		if i > 0 {
			b.WriteByte(',')
		}
		if err := encoder.Encode(m.Name); err != nil {
			return nil, err
		}
		b.WriteByte(':')
		if err := encoder.Encode(m.Value); err != nil {
			return nil, err
		}
	}
	b.WriteByte('}')
	return b.Bytes(), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Object[T]) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return errors.New("expected a JSON object")
	}
	*o = Object[T]{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		var m Member[T]
		m.Name, _ = token.(string) // the decoder allows no other key
		if err := decoder.Decode(&m.Value); err != nil {
			return err
		}
		*o = append(*o, m)
	}
	return nil
}

// Levels returns the probabilities at which quantiles are given.
func Levels() [8]float64 { return [...]float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.999} }

// Quantiles holds a value for each of Levels. It encodes as an object keyed by level.
type Quantiles [8]Number

// MarshalJSON implements json.Marshaler.
func (q *Quantiles) MarshalJSON() ([]byte, error) {
	b := append(make([]byte, 0, 256), '{')
	for i, level := range Levels() {
		b = append(Number(level).Append(append(b, '"'), ""), `":`...)
		b = append(q[i].Append(b, "null"), ',')
	}
	b[len(b)-1] = '}'
	return b, nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (q *Quantiles) UnmarshalJSON(data []byte) error {
	var byLevel map[string]Number
	if err := json.Unmarshal(data, &byLevel); err != nil {
		return err
	}
	for i, level := range Levels() {
		q[i] = None()
		if value, found := byLevel[Number(level).String()]; found {
			q[i] = value
		}
	}
	return nil
}
