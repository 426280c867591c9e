/* A Modbus TCP server on libmodbus, with 100 of everything. Usage: server PORT [TABLE:ADDRESS:HEX]...
   TABLE is c, d, h or i. It serves several clients, so that mbpoll can write while Nasos reads. */
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/select.h>
#include <unistd.h>

int main(int count, char **arguments) {
    modbus_t *context = modbus_new_tcp("127.0.0.1", atoi(arguments[1]));
    modbus_mapping_t *map = modbus_mapping_new(100, 100, 100, 100);
    for (int n = 2; n < count; n++) {
        char table;
        unsigned address, value;
        if (sscanf(arguments[n], "%c:%u:%x", &table, &address, &value) != 3) return 2;
        if (table == 'c') map->tab_bits[address] = value;
        if (table == 'd') map->tab_input_bits[address] = value;
        if (table == 'h') map->tab_registers[address] = value;
        if (table == 'i') map->tab_input_registers[address] = value;
    }
    int listener = modbus_tcp_listen(context, 8);
    if (listener < 0) return 1;
    fd_set open;
    FD_ZERO(&open);
    FD_SET(listener, &open);
    for (;;) {
        fd_set ready = open;
        if (select(FD_SETSIZE, &ready, NULL, NULL, NULL) < 0) return 1;
        for (int socket = 0; socket < FD_SETSIZE; socket++) {
            if (!FD_ISSET(socket, &ready)) continue;
            if (socket == listener) {
                int client = modbus_tcp_accept(context, &listener);
                if (client >= 0) FD_SET(client, &open);
                continue;
            }
            uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
            modbus_set_socket(context, socket);
            int length = modbus_receive(context, request);
            if (length > 0) modbus_reply(context, request, length, map);
            if (length < 0) {
                close(socket);
                FD_CLR(socket, &open);
            }
        }
    }
}
