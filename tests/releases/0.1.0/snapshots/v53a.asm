%define V53A
%include "units.inc"
