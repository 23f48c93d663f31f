// Package fuzz holds the fuzz targets that need whole studies. `make test` runs
// their seeds, and `make fuzz` searches from them.
package fuzz
