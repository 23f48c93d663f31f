package stats

import (
	"bytes"
	"encoding/binary"
	"math"
)

const (
	// keptValues is how many values a sketch keeps before it turns to buckets.
	keptValues = 256

	// A bucket holds the floats that share a sign, an exponent and the first
	// bucketBits of the fraction, so it is at most 1/128 of its values wide.
	bucketBits  = 7
	bucketShift = 52 - bucketBits
)

// keyOf gives the key of a finite value's bucket. Keys ascend with the values,
// and zero has key 0 to itself.
func keyOf(x float64) int64 {
	key := int64(math.Float64bits(x)<<1>>(bucketShift+1)) + 1
	switch {
	case x > 0:
		return key
	case x < 0:
		return -key
	}
	return 0
}

// edges gives a bucket's bounds: inner is the nearer to zero, and is the only
// one of the two that the bucket includes.
func edges(key int64) (inner, outer float64) {
	switch {
	case key > 0:
		return math.Float64frombits(uint64(key-1) << bucketShift), math.Float64frombits(uint64(key) << bucketShift)
	case key < 0:
		inner, outer = edges(-key)
		return unsignedZero(-inner), -outer
	}
	return 0, 0
}

// buckets lists the occupied buckets in ascending order, as varint pairs: the
// step from the previous key (or from 0), then the count. This is the wire
// format too. At two or three bytes a bucket, it is what lets the sketches of
// 100,000 points stay in memory.
type buckets []byte

type bucketWriter struct {
	list buckets
	key  int64
}

func (w *bucketWriter) write(key int64, count uint64) {
	w.list = binary.AppendUvarint(binary.AppendVarint(w.list, key-w.key), count)
	w.key = key
}

type bucketReader struct {
	rest      buckets
	key       int64
	count     uint64
	malformed bool // a varint was cut short, too great or padded
}

// next moves to the next bucket, and reports whether there is one.
func (r *bucketReader) next() bool {
	if len(r.rest) == 0 {
		return false
	}
	if b := r.rest; len(b) > 1 && b[0]|b[1] < 0x80 { // a short step, with a small count
		r.rest, r.key, r.count = b[2:], r.key+unzigzag(uint64(b[0])), uint64(b[1])
		return !r.malformed
	}
	r.key += unzigzag(r.uvarint())
	r.count = r.uvarint()
	return !r.malformed
}

// unzigzag undoes a varint's folding of its sign into the lowest bit.
func unzigzag(u uint64) int64 { return int64(u>>1) ^ -int64(u&1) }

func (r *bucketReader) uvarint() uint64 {
	if len(r.rest) > 0 && r.rest[0] < 0x80 {
		v := r.rest[0]
		r.rest = r.rest[1:]
		return uint64(v)
	}
	if b := r.rest; len(b) > 1 && b[1]-1 < 0x7f {
		r.rest = b[2:]
		return uint64(b[0]&0x7f) | uint64(b[1])<<7
	}
	v, size := binary.Uvarint(r.rest)
	if size <= 0 || size > 1 && r.rest[size-1] == 0 {
		r.malformed = true
		return 0
	}
	r.rest = r.rest[size:]
	return v
}

// bucketsOf counts ascending values.
func bucketsOf(values []float64) buckets {
	w := bucketWriter{list: make(buckets, 0, 3*len(values))}
	for len(values) > 0 {
		key, count := keyOf(values[0]), 1
		for count < len(values) && keyOf(values[count]) == key {
			count++
		}
		w.write(key, uint64(count))
		values = values[count:]
	}
	return w.list
}

func mergeBuckets(first, second buckets) buckets {
	w := bucketWriter{list: make(buckets, 0, len(first)+len(second))}
	a, b := bucketReader{rest: first}, bucketReader{rest: second}
	inA, inB := a.next(), b.next()
	for inA || inB {
		switch {
		case inA && inB && a.key == b.key:
			w.write(a.key, a.count+b.count)
			inA, inB = a.next(), b.next()
		case !inB || inA && a.key < b.key:
			w.write(a.key, a.count)
			inA = a.next()
		default:
			w.write(b.key, b.count)
			inB = b.next()
		}
	}
	return bytes.Clone(w.list) // without the spare capacity
}
