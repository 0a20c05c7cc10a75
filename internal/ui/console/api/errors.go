package api

import (
	"errors"
	"fmt"
)

// Code is the kind of an Error.
type Code string

// The API's error codes.
const (
	Unauthenticated Code = "UNAUTHENTICATED"
	Forbidden       Code = "FORBIDDEN"
	InvalidInput    Code = "INVALID_INPUT"
	NotFound        Code = "NOT_FOUND"
	Conflict        Code = "CONFLICT"
	LimitExceeded   Code = "LIMIT_EXCEEDED"
	Internal        Code = "INTERNAL"
)

// Error is a failure whose message was written for the user.
type Error struct {
	Code    Code
	Field   string // the input at fault, if there is one
	Message string
}

func (e *Error) Error() string { return e.Message }

// Invalid is for input that cannot even be put to the API.
func Invalid(field, format string, args ...any) error {
	return &Error{InvalidInput, field, fmt.Sprintf(format, args...)}
}

// Missing is for a query that gave null.
func Missing(what string) error {
	return &Error{Code: NotFound, Message: "there is no such " + what}
}

// Is reports whether an error has a code.
func Is(err error, code Code) bool {
	known, ok := errors.AsType[*Error](err)
	return ok && known.Code == code
}
