package woo

import (
	"database/sql/driver"
	"encoding/binary"
	"fmt"
	"strconv"
)

// row is valid only until its visitor returns, but the texts in it can be kept.
type row []cell

// cell takes a value of any type without failing, since one odd value must not stop a batch.
type cell struct {
	content  string
	number   int64
	isNumber bool
}

func cellOf(value any) cell {
	switch typed := value.(type) {
	case nil:
		return cell{}
	case int64:
		return cell{number: typed, isNumber: true}
	case uint64:
		return cell{number: int64(typed), isNumber: true}
	case []byte:
		return cell{content: string(typed)}
	}
	return cell{content: fmt.Sprint(value)}
}

func (c *cell) Scan(value any) error {
	*c = cellOf(value)
	return nil
}

func (c *cell) int() int64 {
	if c.isNumber {
		return c.number
	}
	return parseID(c.content)
}

func (c *cell) text() string {
	if c.isNumber {
		return strconv.FormatInt(c.number, 10)
	}
	return c.content
}

func idIn(value driver.Value) int64 {
	if id, isNumber := value.(int64); isNumber {
		return id
	}
	return new(cellOf(value)).int()
}

// appendRow writes the number of cells, then for each either 0 and a number, or its length plus 1 and its bytes.
func appendRow(data []byte, values []driver.Value) []byte {
	data = append(data, byte(len(values)))
	for _, value := range values {
		switch typed := value.(type) {
		case int64:
			data = binary.AppendUvarint(append(data, 0), uint64(typed))
		case []byte:
			data = append(binary.AppendUvarint(data, uint64(len(typed))+1), typed...)
		default:
			text := new(cellOf(value)).text()
			data = append(binary.AppendUvarint(data, uint64(len(text))+1), text...)
		}
	}
	return data
}

// visitRows reads what appendRow wrote. The texts are parts of one string, so whatever keeps one for long must copy it.
func visitRows(data []byte, visit func(row)) {
	texts := string(data)
	for at, cells := 0, row(nil); at < len(data); cells = cells[:0] {
		count := data[at]
		for at++; count > 0; count-- {
			length, read := binary.Uvarint(data[at:])
			if at += read; length == 0 {
				number, read := binary.Uvarint(data[at:])
				cells, at = append(cells, cell{number: int64(number), isNumber: true}), at+read
			} else {
				cells = append(cells, cell{content: texts[at : at+int(length)-1]})
				at += int(length) - 1
			}
		}
		visit(cells)
	}
}
