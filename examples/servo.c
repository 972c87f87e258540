// Holds a digital servo, which takes 400 pulses a second, in the middle of its travel.
// Change a value here, and press F5 in servo.pio to see what it does.
#include "pico/stdlib.h"
#include "servo.pio.h"

#define SERVO 15
#define PULSE_US 1500
#define PERIOD_US 2500

int main(void) {
    PIO pio = pio0;
    uint sm = pio_claim_unused_sm(pio, true);
    servo_program_init(pio, sm, pio_add_program(pio, &servo_program), SERVO);
    servo_move(pio, sm, PULSE_US, PERIOD_US);
    pio_sm_set_enabled(pio, sm, true);
    while (true) tight_loop_contents();
}
