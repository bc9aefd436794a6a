%define V40
%include "units.inc"
