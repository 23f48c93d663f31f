package topology

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// unpack returns the content of a gzipped file, and any other file as it is.
func unpack(data []byte, o datafile.Options) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if o.MostBytes == 0 {
		return io.ReadAll(r)
	}
	data, err = io.ReadAll(io.LimitReader(r, o.MostBytes+1))
	if int64(len(data)) > o.MostBytes {
		return nil, errors.New("the content is too large")
	}
	return data, err
}
