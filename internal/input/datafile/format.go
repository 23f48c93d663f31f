package datafile

// read tells the format from the content.
func (t *Table) read(data []byte) error {
	if err := refuseOtherFormat(data); err != nil {
		return t.errorf(0, "%v", err)
	}
	if isZip(data) {
		if err := t.readWorkbook(data); err != nil {
			return t.errorf(0, "%v", err)
		}
		return nil
	}
	text, err := Decode(data)
	if err != nil {
		return t.errorf(0, "%v", err)
	}
	if isJSON, err := t.readJSON(text); isJSON {
		return err
	}
	t.readText(text)
	return nil
}
