% A two-phase handshake that carries pulses from one clock domain to another. The sender flips `request`, and is busy
  until the flip has come back. Each side sees the other through two flip-flops, and the clocks are unrelated. %
-- Try: weft check examples/handshake.sig --observer examples/handshake-observer.sig
-- Then: weft compare examples/handshake.sig examples/handshake.sig --second-top Shallow

process Handshake = ( ? boolean send; event clock; ! boolean busy, pulse; )
  (| (busy, request) := Sender(send, acknowledge)
   | seen := Sample(request, clock) $2 init false
   | acknowledge := seen $1 init false
   | pulse := seen xor acknowledge
   |) where boolean request, seen, acknowledge; end;

% The same with one flip-flop fewer in the receiver, so each pulse comes a cycle early. %
process Shallow = ( ? boolean send; event clock; ! boolean busy, pulse; )
  (| (busy, request) := Sender(send, acknowledge)
   | seen := Sample(request, clock) $1 init false
   | acknowledge := seen $1 init false
   | pulse := seen xor acknowledge
   |) where boolean request, seen, acknowledge; end;

% `send` is present on each edge of the sender's clock. %
process Sender = ( ? boolean send, acknowledge; ! boolean busy, request; )
  (| returned := Sample(acknowledge, ^send) $2 init false
   | busy := request xor returned
   | request := (request xor (send and not busy)) $1 init false
   |) where boolean returned; end;

% A wire from another domain, as the edges of a clock see it. %
process Sample = ( ? boolean wire; event edge; ! boolean value; )
  (| value := (wire cell edge init false) when edge |);
