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

// spool keeps one table's rows by page: in memory while they are few, and else in a temporary file. The rows have addresses and
// phone numbers in them, so the file is encrypted under a key that is never stored.
type spool struct {
	dir      string
	limit    int              // spoolMemory if 0
	pacer    background.Pacer // of the goroutine that adds the rows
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

// nonce is never the same twice under one key, since each file has a key of its own and only grows.
func (c chunk) nonce() []byte {
	return binary.BigEndian.AppendUint64(make([]byte, 4, 12), uint64(c.offset))
}

// add moves the rows to the file when they take too much memory.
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
		return fmt.Errorf("cannot keep the shop's rows in a temporary file (%w): make the data folder writable, with 1 KB free for each order", err)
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
		if len(buffer) >= spoolMemory/16 { // or scattered rows would in time leave every page with a large one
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

var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// replay visits a page's rows. It may be called concurrently, once nothing more is added.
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
