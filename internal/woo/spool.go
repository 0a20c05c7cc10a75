package woo

import (
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"os"

	"github.com/goodfaith-dev/goodfaith/internal/parallel"
)

const spoolMemory = 4 << 20

// spool keeps one table's rows by page: in memory while they are few, and else in a temporary file. The rows have addresses and
// phone numbers in them, so the file is encrypted under a key that is never stored.
type spool struct {
	dir      string
	limit    int // spoolMemory if 0
	buffers  [][]byte
	buffered int

	file   *os.File
	sealer cipher.AEAD
	size   int64
	chunks map[int][]chunk
}

type chunk struct {
	offset int64
	length int
}

// add writes the number of cells, then for each either 0 and a number, or its length plus 1 and its bytes.
func (s *spool) add(page int, cells row) {
	for len(s.buffers) <= page {
		s.buffers = append(s.buffers, nil)
	}
	buffer := s.buffers[page]
	if buffer == nil && page > 0 { // pages are much alike in size
		buffer = make([]byte, 0, min(len(s.buffers[page-1])*9/8, spoolMemory/8))
	}
	before := len(buffer)
	buffer = append(buffer, byte(len(cells)))
	for i := range cells {
		if cell := &cells[i]; cell.isNumber {
			buffer = binary.AppendVarint(append(buffer, 0), cell.number)
		} else {
			buffer = append(binary.AppendUvarint(buffer, uint64(len(cell.bytes))+1), cell.bytes...)
		}
	}
	s.buffers[page], s.buffered = buffer, s.buffered+len(buffer)-before
}

// makeRoom moves the rows to the file if they take too much memory.
func (s *spool) makeRoom(pacer *parallel.Pacer) error {
	if s.buffered < cmp.Or(s.limit, spoolMemory) {
		return nil
	}
	if err := s.flush(pacer); err != nil {
		return fmt.Errorf("cannot keep the shop's rows in a temporary file (%w): make the data folder writable, with 1 KB free for each order", err)
	}
	return nil
}

func (s *spool) flush(pacer *parallel.Pacer) error {
	if s.file == nil {
		if err := s.create(); err != nil {
			return err
		}
	}
	var sealed []byte
	for page, buffer := range s.buffers {
		if len(buffer) == 0 {
			continue
		}
		pacer.GiveWay()
		sealed = s.sealer.Seal(sealed[:0], nil, buffer, nil)
		if _, err := s.file.Write(sealed); err != nil {
			return err
		}
		s.chunks[page], s.size = append(s.chunks[page], chunk{s.size, len(sealed)}), s.size+int64(len(sealed))
	}
	s.buffers, s.buffered = nil, 0
	return nil
}

func (s *spool) create() error {
	key := make([]byte, 32)
	rand.Read(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return err
	}
	if s.sealer, err = cipher.NewGCMWithRandomNonce(block); err != nil {
		return err
	}
	// With shared state the data folder need not exist.
	if s.file, err = os.CreateTemp(s.dir, "scan-*"); err != nil {
		s.file, err = os.CreateTemp("", "goodfaith-scan-*")
	}
	if err != nil {
		return err
	}
	s.chunks = map[int][]chunk{}
	_ = os.Remove(s.file.Name()) // where the system allows it, so that a crash leaves nothing behind
	return nil
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}

// replay visits a page's rows. It may be called concurrently, once nothing more is added.
func (s *spool) replay(page int, visit func(row)) error {
	for _, chunk := range s.chunks[page] {
		data := make([]byte, chunk.length)
		_, err := s.file.ReadAt(data, chunk.offset)
		if err == nil {
			data, err = s.sealer.Open(data[:0], nil, data, nil)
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

func visitRows(data []byte, visit func(row)) {
	for cells := row(nil); len(data) > 0; cells = cells[:0] {
		count := data[0]
		for data = data[1:]; count > 0; count-- {
			length, read := binary.Uvarint(data)
			if data = data[read:]; length == 0 {
				number, read := binary.Varint(data)
				cells, data = append(cells, cell{number: number, isNumber: true}), data[read:]
			} else {
				cells, data = append(cells, cell{bytes: data[:length-1]}), data[length-1:]
			}
		}
		visit(cells)
	}
}
