// SPDX-License-Identifier: GPL-2.0
/*
 * The bus: QEMU's ivshmem-doorbell PCI device. Its shared memory holds the accelerator's registers,
 * and its doorbell and first MSI-X vector carry the signals.
 */

#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_device.h>

#include "driver/slvpu.h"

#define IVSHMEM_DEVICE_ID 0x1110
#define IVSHMEM_CONTROL_BAR 0
#define IVSHMEM_MEMORY_BAR 2
#define IVSHMEM_DOORBELL 0x0c

void slvpu_bus_ring_doorbell(struct slvpu_dev *dev)
{
	writel(dev->doorbell_value, dev->doorbell);
}

static irqreturn_t slvpu_irq(int irq, void *dev)
{
	slvpu_accel_interrupt(dev);
	return IRQ_HANDLED;
}

/* Anyone may use an ivshmem device, so this only reads until it knows the device to be ours. */
static int slvpu_identify(struct pci_dev *pdev, struct slvpu_accel_regs __iomem **regs)
{
	u32 version;

	if (pci_resource_len(pdev, IVSHMEM_MEMORY_BAR) < sizeof(**regs))
		return -ENODEV;
	*regs = pcim_iomap(pdev, IVSHMEM_MEMORY_BAR, sizeof(**regs));
	if (!*regs)
		return -ENOMEM;
	if (readl(&(*regs)->magic) != SLVPU_ACCEL_MAGIC)
		return -ENODEV;

	version = readl(&(*regs)->version);
	if (version != SLVPU_ACCEL_VERSION)
		return dev_err_probe(&pdev->dev, -ENODEV, "unknown interface %u\n", version);
	return 0;
}

static int slvpu_claim(struct pci_dev *pdev, void __iomem **control)
{
	int ret;

	ret = pcim_request_region(pdev, IVSHMEM_MEMORY_BAR, SLVPU_NAME);
	if (ret)
		return ret;
	*control = pcim_iomap_region(pdev, IVSHMEM_CONTROL_BAR, SLVPU_NAME);
	if (IS_ERR(*control))
		return PTR_ERR(*control);
	pci_set_master(pdev);

	ret = pci_alloc_irq_vectors(pdev, 1, 1, PCI_IRQ_MSIX);
	return min(ret, 0);
}

static void slvpu_remove_dma_device(void *dma)
{
	platform_device_unregister(dma);
}

/*
 * The accelerator reaches memory by its physical address, and not through the PCI function or any
 * IOMMU before that. So DMA has a device of its own. That one is never bound, and lives as long as
 * any buffer: videobuf2 keeps a buffer mapped until its last user has gone, even past an unbind.
 */
static struct device *slvpu_add_dma_device(struct pci_dev *pdev)
{
	const struct platform_device_info info = {
		.parent = &pdev->dev,
		.name = SLVPU_NAME "-dma",
		.id = PLATFORM_DEVID_AUTO,
		.dma_mask = DMA_BIT_MASK(64),
	};
	struct platform_device *dma = platform_device_register_full(&info);
	int ret;

	if (IS_ERR(dma))
		return ERR_CAST(dma);
	dma_set_max_seg_size(&dma->dev, UINT_MAX);
	ret = devm_add_action_or_reset(&pdev->dev, slvpu_remove_dma_device, dma);
	return ret ? ERR_PTR(ret) : &dma->dev;
}

static int slvpu_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct slvpu_accel_regs __iomem *regs;
	void __iomem *control;
	struct device *dma_dev;
	struct slvpu_dev *dev;
	int ret;

	ret = pcim_enable_device(pdev);
	if (ret)
		return ret;
	ret = slvpu_identify(pdev, &regs);
	if (ret)
		return ret;
	ret = slvpu_claim(pdev, &control);
	if (ret)
		return dev_err_probe(&pdev->dev, ret, "cannot set up the PCI device\n");
	dma_dev = slvpu_add_dma_device(pdev);
	if (IS_ERR(dma_dev))
		return dev_err_probe(&pdev->dev, PTR_ERR(dma_dev), "cannot add the DMA device\n");

	dev = slvpu_device_create(&pdev->dev, dma_dev);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	dev->ring.regs = regs;
	dev->doorbell = control + IVSHMEM_DOORBELL;
	dev->doorbell_value = readl(&regs->doorbell);
	pci_set_drvdata(pdev, dev);

	ret = request_irq(pci_irq_vector(pdev, 0), slvpu_irq, 0, SLVPU_NAME, dev);
	if (ret)
		goto err_put;
	ret = slvpu_accel_start(dev);
	if (ret)
		goto err_free_irq;
	ret = slvpu_device_register(dev);
	if (ret)
		goto err_stop;
	return 0;

err_stop:
	slvpu_accel_stop(dev);
err_free_irq:
	free_irq(pci_irq_vector(pdev, 0), dev);
err_put:
	slvpu_device_put(dev);
	return ret;
}

static void slvpu_remove(struct pci_dev *pdev)
{
	struct slvpu_dev *dev = pci_get_drvdata(pdev);

	slvpu_device_unregister(dev);
	slvpu_accel_stop(dev);
	slvpu_requests_cancel(dev);
	free_irq(pci_irq_vector(pdev, 0), dev);
	slvpu_device_put(dev);
}

static const struct pci_device_id slvpu_pci_ids[] = {
	{ PCI_DEVICE(PCI_VENDOR_ID_REDHAT_QUMRANET, IVSHMEM_DEVICE_ID) }, {}
};
MODULE_DEVICE_TABLE(pci, slvpu_pci_ids);

static struct pci_driver slvpu_pci_driver = {
	.name = SLVPU_NAME,
	.id_table = slvpu_pci_ids,
	.probe = slvpu_probe,
	.remove = slvpu_remove,
};

static int __init slvpu_init(void)
{
	int ret = pci_register_driver(&slvpu_pci_driver);

	/* Registering may fail after it has probed devices. */
	if (ret)
		slvpu_devices_flush();
	return ret;
}
module_init(slvpu_init);

static void __exit slvpu_exit(void)
{
	pci_unregister_driver(&slvpu_pci_driver);
	slvpu_devices_flush();
}
module_exit(slvpu_exit);

MODULE_DESCRIPTION("slvpu stateless video decoder");
MODULE_LICENSE("GPL");
