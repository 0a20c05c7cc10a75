package woo

import (
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"database/sql/driver"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
)

// spoolMemory is small, so that the buffers stay in the processor's cache.
const spoolMemory = 512 << 10

// spool stores one table's rows by page. It keeps them in memory while they are few, and then in a temporary file.
// The rows contain addresses and phone numbers, so the file is encrypted with a key that is never stored.
type spool struct {
	dir      string
	limit    int              // spoolMemory if 0
	pacer    background.Pacer // paces the goroutine that adds the rows
	buffers  [][]byte
	buffered int
	spare    [][]byte // emptied buffers

	file   *os.File
	sealer cipher.AEAD
	size   int64
	chunks map[int][]chunk
}

type chunk struct {
	offset int64
	length int
}

// nonce never repeats under one key, because each file has its own key and is only appended to.
func (c chunk) nonce() []byte {
	return binary.BigEndian.AppendUint64(make([]byte, 4, 12), uint64(c.offset))
}

// add stores a row. It moves the buffered rows to the file when they take too much memory.
func (s *spool) add(page int, values []driver.Value) error {
	for len(s.buffers) <= page {
		s.buffers = append(s.buffers, nil)
	}
	buffer := s.buffers[page]
	if last := len(s.spare) - 1; buffer == nil && last >= 0 {
		buffer, s.spare = s.spare[last], s.spare[:last]
	}
	s.buffers[page] = appendRow(buffer, values)
	s.buffered += len(s.buffers[page]) - len(buffer)
	if s.buffered < cmp.Or(s.limit, spoolMemory) {
		return nil
	}
	if err := s.flush(); err != nil {
		return fmt.Errorf("cannot keep the shop's rows in a temporary file (%w): "+
			"make the data folder writable, with 1 KB free for each order", err)
	}
	return nil
}

func (s *spool) flush() error {
	if s.file == nil {
		if err := s.create(); err != nil {
			return err
		}
	}
	s.spare = nil
	for page, buffer := range s.buffers {
		if len(buffer) == 0 {
			continue
		}
		s.pacer.GiveWay()
		next := chunk{s.size, len(buffer) + s.sealer.Overhead()}
		sealed := s.sealer.Seal(buffer[:0], next.nonce(), buffer, nil)
		if _, err := s.file.Write(sealed); err != nil {
			return err
		}
		s.chunks[page], s.size = append(s.chunks[page], next), s.size+int64(next.length)
		// Only well-filled buffers are reused. Otherwise scattered rows would leave every page with a large buffer.
		if len(buffer) >= spoolMemory/16 {
			s.spare = append(s.spare, buffer[:0])
		}
	}
	clear(s.buffers)
	s.buffered = 0
	return nil
}

func (s *spool) create() error {
	key := make([]byte, 32)
	rand.Read(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return err
	}
	if s.sealer, err = cipher.NewGCM(block); err != nil {
		return err
	}
	// The data folder need not exist when Goodfaith's own database is on a server.
	if s.file, err = os.CreateTemp(s.dir, "scan-*"); err != nil {
		s.file, err = os.CreateTemp("", "goodfaith-scan-*")
	}
	if err != nil {
		return err
	}
	s.chunks = map[int][]chunk{}
	_ = os.Remove(s.file.Name()) // if the system allows this for an open file, a crash leaves nothing behind
	return nil
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}

var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// replay visits a page's rows. It is safe for concurrent use after the last call to add.
func (s *spool) replay(page int, visit func(row)) error {
	buffer := readBuffers.Get().(*[]byte) //nolint:forcetypeassert // the pool holds nothing else
	defer readBuffers.Put(buffer)
	for _, chunk := range s.chunks[page] {
		*buffer = slices.Grow((*buffer)[:0], chunk.length)
		data := (*buffer)[:chunk.length]
		_, err := s.file.ReadAt(data, chunk.offset)
		if err == nil {
			data, err = s.sealer.Open(data[:0], chunk.nonce(), data, nil)
		}
		if err != nil {
			return fmt.Errorf("cannot read the shop's rows back from a temporary file: %w", err)
		}
		visitRows(data, visit)
	}
	if page < len(s.buffers) {
		visitRows(s.buffers[page], visit)
	}
	return nil
}

// appendRow encodes a row as the number of cells, followed by the cells. A number is a 0 and its value. A string is
// its length plus 1 and its bytes.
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

// visitRows decodes what appendRow wrote. All cells share one string, so copy a cell's text to keep it for long.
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
